package wire_test

import (
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/model/quantity"
)

func TestThrottlesAndMeteringKeepTheirJSON(t *testing.T) {
	throttle := wire.Throttle{
		Bandwidth:  new(quantity.Bandwidth(0)),
		Throughput: new(quantity.RequestPerSecond),
		Until:      3,
	}
	checkJSON(t, wire.Grant{Throttles: []wire.ServiceThrottle{{ServiceID: service, Throttle: throttle}}}, `{
		"epoch": "", "number": 0, "clock": 0, "budget": 0, "parts": null, "switched": null,
		"throttles": [{"contract": "shop", "service": "web", "bandwidth": 0, "throughput": "1/s", "until": 3}]
	}`)
	checkJSON(t, wire.Report{Metering: true}, `{
		"dispatcher": "", "generation": "", "process": 0, "clock": 0, "follows": 0, "holds": 0, "wants": null,
		"metering": true
	}`)
}

func TestAThrottleLeavesTheStreamsThatItCarries(t *testing.T) {
	stall := config.Duration(time.Second)
	level := config.AdmittedLevel{Streams: config.Streams{Most: 10, Bandwidth: 100, LongestStall: stall}}
	for maximum, want := range map[quantity.Bandwidth]config.Streams{
		1000: level.Streams,
		350:  {Most: 3, Bandwidth: 100},
		50:   {Most: 1, Bandwidth: 100},
	} {
		if got := (wire.Throttle{Bandwidth: &maximum}).LowerRequests(level).Streams; got != want {
			t.Errorf("at %v the streams are %+v, want %+v", maximum, got, want)
		}
	}
}

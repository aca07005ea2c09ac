package wire_test

import (
	"encoding/json"
	"reflect"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/quantity"
)

// A manager must work with the last release's dispatchers. The JSON in these tests was written from that release's
// struct tags, so do not edit it to follow a rename. Every field is set, so that no key is omitted.

var (
	service = config.ServiceID{Contract: "shop", Service: "web"}
	class   = config.ClassID{ServiceID: service, Class: "buy"}
	noon    = time.Date(2026, time.March, 2, 12, 0, 0, 0, time.UTC)
)

// checkJSON checks that the released JSON decodes to the message, and that the message encodes to the same JSON.
func checkJSON[Message any](t *testing.T, message Message, released string) {
	t.Helper()
	var decoded Message
	testkit.Check(t, json.Unmarshal([]byte(released), &decoded))
	if !reflect.DeepEqual(decoded, message) {
		t.Errorf("the released JSON decodes to\n%+v\nwant\n%+v", decoded, message)
	}
	encoded, err := json.Marshal(message)
	testkit.Check(t, err)
	var got, want any
	testkit.Check(t, json.Unmarshal(encoded, &got))
	testkit.Check(t, json.Unmarshal([]byte(released), &want))
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the message encodes to\n%s\nwant\n%s", encoded, released)
	}
}

func TestReportKeepsItsReleasedJSON(t *testing.T) {
	checkJSON(t, wire.Report{
		Dispatcher:  "left",
		Generation:  "abc",
		Process:     1,
		Clock:       2,
		GrantNumber: 3,
		Budget:      4,
		Demands:     []wire.Demand{{ServiceID: service, Bandwidth: 5, RequestRate: 6, MaximumRate: 7}},
	}, `{
		"dispatcher": "left", "generation": "abc", "process": 1, "clock": 2, "follows": 3, "holds": 4,
		"wants": [{"contract": "shop", "service": "web", "bandwidth": 5, "calls": 6, "mostCalls": 7}]
	}`)
}

func TestGrantKeepsItsReleasedJSON(t *testing.T) {
	checkJSON(t, wire.Grant{
		Epoch:    "e",
		Number:   1,
		Clock:    2,
		Budget:   3,
		Parts:    []wire.Part{{ServiceID: service, Level: "Sale", Guarantee: 4, Maximum: 5, Cap: 0.5, Load: 0.25}},
		Switched: []wire.SwitchedLevel{{ServiceID: service, Level: "Sale"}},
	}, `{
		"epoch": "e", "number": 1, "clock": 2, "budget": 3,
		"parts": [{
			"contract": "shop", "service": "web", "level": "Sale",
			"guarantee": 4, "maximum": 5, "cap": 0.5, "load": 0.25
		}],
		"switched": [{"contract": "shop", "service": "web", "level": "Sale"}]
	}`)
}

func TestDeliveryKeepsItsReleasedJSON(t *testing.T) {
	reading := wire.Reading{
		ServiceID: service,
		Level:     "Sale",
		Usage: record.Usage{
			Wanted: 1, Sent: 2, Offered: 3, Served: 4, Refused: 5, Capped: 6, Failed: 7, Response: 8, Service: 9,
		},
		Scores: []wire.ObjectiveScore{{
			Objective: config.Objective{Kind: "response", Level: "Sale", Class: "buy"},
			Score:     record.Score{Good: 10, Events: 11},
		}},
		InProgress: 12,
		Down:       []string{"buy"},
		Retired:    true,
	}
	sample := wire.Sample{
		Number:     14,
		Dispatcher: "left",
		Run:        record.Run{Start: noon, End: noon.Add(time.Second)},
		Readings:   []wire.Reading{reading},
	}
	checkJSON(t, wire.Delivery{Spool: "s", After: 13, Samples: []wire.Sample{sample}}, `{
		"spool": "s", "after": 13,
		"samples": [{
			"number": 14, "dispatcher": "left", "start": "2026-03-02T12:00:00Z", "end": "2026-03-02T12:00:01Z",
			"readings": [{
				"contract": "shop", "service": "web", "level": "Sale",
				"usage": {
					"wanted": 1, "sent": 2, "offered": 3, "served": 4, "refused": 5, "capped": 6, "failed": 7,
					"response": 8, "service": 9
				},
				"scores": [{"objective": "response", "level": "Sale", "class": "buy", "good": 10, "events": 11}],
				"inProgress": 12, "down": ["buy"], "retired": true
			}]
		}]
	}`)
}

func TestReceiptKeepsItsReleasedJSON(t *testing.T) {
	checkJSON(t, wire.Receipt{Received: 2, Stored: 1}, `{"heard": 2, "kept": 1}`)
}

func TestPoolReportKeepsItsReleasedJSON(t *testing.T) {
	flow := queue.FlowStats{
		Class: class,
		Rank:  policy.Rank{10, 20},
		Objective: config.Response{
			Within:     config.Duration(2 * time.Second),
			Percentile: quantity.One / 2,
			Importance: quantity.One,
			Reward:     2 * quantity.One,
			Penalty:    3 * quantity.One,
		},
		Guarantee:   5 * quantity.RequestPerSecond,
		HasSessions: true,
		Arrived:     1,
		Waited:      2,
		Waiting:     3,
		Response:    4,
		Percentile:  5,
		Work:        6,
		Hold:        7,
		Cells:       []policy.Cell{{Started: 1, Succeeded: 2, Late: 3, Failed: 4, Overdue: 5, SlotTime: 6, Held: 7}},
	}
	surge := queue.SurgeStats{
		Service: service,
		Terms: config.Surge{
			Normal:     quantity.RequestPerSecond,
			Limit:      2 * quantity.RequestPerSecond,
			Within:     config.Duration(3 * time.Second),
			Percentile: quantity.One / 2,
			Penalty:    4 * quantity.One,
			Reward:     5 * quantity.One,
			Interval:   config.Duration(6 * time.Second),
		},
		Start:       config.SurgePlan{Capacity: quantity.One / 4, Rate: 7 * quantity.RequestPerSecond},
		Guarantee:   8 * quantity.RequestPerSecond,
		Offered:     9,
		Work:        10,
		Variability: 11,
	}
	cycle := &queue.Measurements{
		At:       noon,
		Interval: time.Second,
		Servers:  []queue.ServerStats{{Down: true, Finished: 1, Uncontended: 2, UncontendedTime: 3}},
		Flows:    []queue.FlowStats{flow},
		Surges:   []queue.SurgeStats{surge},
	}
	checkJSON(t, wire.PoolReport{
		Dispatcher: "left",
		Servers:    []config.Server{{Address: "127.0.0.1:9000", Concurrency: 8, Standby: true}},
		Report:     queue.Report{Pool: "p", Plan: 1, Slots: []int{2}, Busy: []int{3}, Floor: 4, Want: 5, Cycle: cycle},
	}, `{
		"dispatcher": "left", "servers": [{"address": "127.0.0.1:9000", "concurrency": 8, "standby": true}],
		"pool": "p", "plan": 1, "slots": [2], "busy": [3], "floor": 4, "want": 5,
		"cycle": {
			"at": "2026-03-02T12:00:00Z", "interval": 1000000000,
			"servers": [{"down": true, "finished": 1, "alone": 2, "aloneTime": 3}],
			"flows": [{
				"class": {"contract": "shop", "service": "web", "class": "buy"}, "rank": [10, 20],
				"objective": {"within": "2 s", "percentile": 0.5, "importance": 1, "reward": 2, "penalty": 3},
				"guarantee": "5/s", "assured": true,
				"arrived": 1, "waited": 2, "waiting": 3, "response": 4, "percentile": 5, "work": 6, "hold": 7,
				"cells": [
					{"started": 1, "committed": 2, "late": 3, "failed": 4, "overdue": 5, "resident": 6, "held": 7}
				]
			}],
			"surges": [{
				"service": {"contract": "shop", "service": "web"},
				"terms": {
					"normal": "1/s", "limit": "2/s", "within": "3 s", "percentile": 0.5,
					"penalty": 4, "reward": 5, "interval": "6 s"
				},
				"start": {"capacity": 0.25, "rate": "7/s"},
				"guarantee": "8/s", "offered": 9, "work": 10, "variability": 11
			}]
		}
	}`)
}

func TestPlanKeepsItsReleasedJSON(t *testing.T) {
	flow := queue.FlowPlan{
		Class:             class,
		Share:             4,
		GuaranteeFraction: 0.5,
		Weights:           []float64{0.25},
		Probe:             []int{0},
		Outage:            true,
	}
	checkJSON(t, queue.Plan{
		Pool:     "p",
		Number:   1,
		Slots:    []int{2},
		OutOfUse: []bool{true},
		Cycle:    3,
		Flows:    []queue.FlowPlan{flow},
		Rates:    []queue.RatePlan{{Service: service, Rate: 5}},
	}, `{
		"pool": "p", "number": 1, "slots": [2], "resting": [true], "cycle": 3,
		"flows": [{
			"class": {"contract": "shop", "service": "web", "class": "buy"},
			"share": 4, "portion": 0.5, "weights": [0.25], "probe": [0], "out": true
		}],
		"rates": [{"service": {"contract": "shop", "service": "web"}, "rate": 5}]
	}`)
}

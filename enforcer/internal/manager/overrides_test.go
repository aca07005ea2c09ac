package manager_test

import (
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/manager"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

// lastGrants is an Outbox that keeps each dispatcher's latest grant.
type lastGrants map[string]wire.Grant

func (g lastGrants) Grant(name string, grant wire.Grant) { g[name] = grant }
func (lastGrants) Plan(string, queue.Plan)               {}

// allocateThrottled throttles bronze to 1 MB/s and 10/s. Left runs this release, and right the first. Each wants the
// whole farm for each of its services.
func allocateThrottled(d *config.Deployment) (*manager.Manager, lastGrants) {
	grants := lastGrants{}
	m := manager.New(d, grants, slog.New(slog.DiscardHandler))
	m.SetOverrides(wire.Overrides{Throttles: map[config.ServiceID]wire.Throttle{bronze: {
		Bandwidth:  new(mb),
		Throughput: new(10 * quantity.RequestPerSecond),
		Until:      time.Now().Add(time.Hour).Unix(),
	}}})
	for _, name := range []string{"left", "right"} {
		report := wire.Report{Dispatcher: name, Metering: name == "left"}
		for _, s := range d.Manager.Services {
			report.Demands = append(report.Demands, wire.Demand{ServiceID: s.ServiceID, Bandwidth: farmBandwidth})
		}
		m.HandleReport(report)
	}
	m.Allocate(time.Now())
	return m, grants
}

func TestAReleasedDispatcherGetsAThrottleAsItsPart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := newDeployment()
		d.Manager.Services[1].Dispatchers = []string{"left", "right"}
		level := config.AdmittedLevel{Name: "Initial", Maximum: new(40 * quantity.RequestPerSecond)}
		d.Admissions = []config.Admission{{Services: []config.AdmittedService{
			{ServiceID: bronze, Levels: []config.AdmittedLevel{level}},
		}}}
		_, grants := allocateThrottled(d)
		// Each may admit 5/s: half of the throttle's 10/s, or an eighth of the level's 40/s.
		for name, fraction := range map[string]float64{"left": 0.5, "right": 0.125} {
			want := wire.Part{ServiceID: bronze, Level: "Initial", Guarantee: mb / 2, Maximum: mb / 2, Load: 0.5}
			want.Cap = fraction
			if parts := grants[name].Parts; len(parts) != 1 || parts[0] != want {
				t.Errorf("%s has %+v, want %+v", name, parts, want)
			}
		}
	})
}

func TestAGuaranteeThatAReleasedDispatcherKeepsIsNotLentOut(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := newDeployment()
		d.Manager.Services[0].Levels[0].Maximum = nil
		terms := config.BillingTerms{Allowances: []clause.Allowance{{Of: clause.BytesOut}}}
		d.Billing.Services = []config.BilledService{{ServiceID: gold, Terms: terms}, {ServiceID: bronze, Terms: terms}}
		m, grants := allocateThrottled(d)
		if grants["left"].Budget != 8*mb || grants["right"].Budget != 2*mb {
			t.Errorf("the grants are %+v", grants)
		}
		if alarms := m.Alarms(); len(alarms) != 1 || !strings.Contains(alarms[0], "right runs an earlier release") {
			t.Errorf("the alarms are %q", alarms)
		}
	})
}

package recorder_test

import (
	"strings"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
)

const (
	maintained = `<Maintenance From="12:01" To="12:11"/>`
	watched    = `<Class Name="all" RunningInterval="1000 s"><Uptime>99%</Uptime><LongestOutage>30 s</LongestOutage></Class>`
)

// scored returns a reading with only one score, in whole events.
func scored(o config.Objective, good, events int64) wire.Reading {
	score := wire.ObjectiveScore{Objective: o, Score: record.Score{Good: good * 1e6, Events: events * 1e6}}
	return wire.Reading{ServiceID: shop, Level: "Initial", Scores: []wire.ObjectiveScore{score}}
}

// score returns an objective's score in the ledger under the first version of terms, in whole events.
func (h *harness) score(o config.Objective) (score record.Score) {
	h.read(func(v ledger.View) { score = v.Scores(1, time.Time{}, h.now.Add(time.Hour))[o] })
	return record.Score{Good: score.Good / 1e6, Events: score.Events / 1e6}
}

func TestAFaultWithinMaintenanceIsNotScoredButItsUsageCounts(t *testing.T) {
	h := newHarness(t, noon, web(maintained+reliable))
	h.run(60, time.Second, requests(10, 10))
	h.run(600, time.Second, requests(10, 0))
	want(t, "in maintenance at 12:11:00", h.Services()[0].Maintenance, false)
	h.run(60, time.Second, requests(10, 10))
	want(t, "violations", h.stored(), "")
	want(
		t,
		"score",
		h.score(config.Objective{Kind: config.Reliability, Class: "all"}),
		record.Score{Good: 1200, Events: 1200},
	)
	want(t, "requests", h.month(time.March).Accounts[0].Usage[0].Offered, 7200)
}

func TestAViolationEndsWithMaintenanceUnlessItsFaultOutlastsIt(t *testing.T) {
	for served, violations := range map[int64]string{
		10: "1 reliability provider 12:00:01-12:01:00",
		0:  "1 reliability provider 12:00:01-open",
	} {
		for _, restarts := range []bool{false, true} {
			h := newHarness(t, noon, web(maintained+reliable))
			h.run(300, time.Second, requests(10, 0))
			if restarts {
				h.restart()
			}
			status := h.Status()
			if s := status.Services[0]; !s.Maintenance || s.Violating != 0 || status.Violations[0].Open {
				t.Errorf("in the window, the status is %+v", status)
			}
			h.run(360, time.Second, requests(10, 0))
			h.run(20, time.Second) // The first request comes a little after the window.
			h.run(100, time.Second, requests(10, served))
			want(t, "violations", h.stored(), violations)
		}
	}
}

func TestAnEmergencyReportInMaintenanceSaysThatTheViolationHasEnded(t *testing.T) {
	const report = `<Report Type="Emergency" Recipient="a@shop.example"><Interval>2 min</Interval></Report>`
	h := newHarness(t, noon, web(report+maintained+strings.Replace(reliable, "100 s", "10 s", 1)))
	h.run(1, time.Second, requests(10, 0))
	h.run(29, time.Second)
	h.run(200, time.Second, requests(10, 0))
	if mail := h.mail(); len(mail) != 2 || !strings.Contains(mail[1].Text, "It lasted 29 s") {
		t.Errorf("the mail is %+v", mail)
	}
}

func TestTheCustomerViolatesNothingInMaintenance(t *testing.T) {
	limited := strings.Replace(
		web(maintained),
		"</ResourceList>",
		"<MaximumThroughput>100</MaximumThroughput></ResourceList>",
		1,
	)
	h := newHarness(t, "2027-03-10T12:01:00Z", limited)
	flood := wire.Reading{
		ServiceID: shop,
		Level:     "Initial",
		Usage:     record.Usage{Offered: 900, Served: 100, Capped: 800},
	}
	h.run(600, time.Second, flood)
	want(t, "in the window", h.stored(), "")
	h.run(1, time.Second, flood)
	want(t, "after it", h.stored(), "1 maximum-throughput customer 12:11:01-open")
}

// The class is down for 20 s before the window, and for some seconds after it.
func TestAnOutageCountsOnlyOutsideMaintenance(t *testing.T) {
	for after, violations := range map[int]string{
		0:  "1 outage nobody 12:00:40-12:01:00",
		9:  "1 outage nobody 12:00:40-12:11:10",
		10: "1 outage provider 12:00:40-12:11:11",
	} {
		h := newHarness(t, noon, web(maintained+watched))
		h.run(39, time.Second)
		h.run(21+600+after, time.Second, wire.Reading{ServiceID: shop, Level: "Initial", Down: []string{"all"}})
		h.run(5, time.Second)
		want(t, "violations", h.stored(), violations)
	}
}

func TestTheEnforcersAbsenceCountsOnlyOutsideMaintenance(t *testing.T) {
	h := newHarness(t, noon, web(maintained+watched))
	h.run(57, time.Second)
	h.now = instant("2027-03-10T12:11:04Z")
	h.restart()
	h.run(5, time.Second)
	want(t, "violations", h.violations(), "")
	want(t, "seconds down", h.score(config.Objective{Kind: config.Uptime, Class: "all"}), record.Score{Events: 3 + 4})
}

func TestASampleThatMeasuresAPartOfMaintenanceIsNotScored(t *testing.T) {
	throughput := config.Objective{Kind: config.ThroughputObjective, Level: "Initial"}
	h := newHarness(t, "2027-03-10T12:11:00Z", web(maintained))
	length := time.Duration(h.deployment.Agreements()[0].Requests.Levels[0].ThroughputSample)
	h.run(1, length-time.Second, scored(throughput, 0, 1))
	h.run(1, length, scored(throughput, 1, 1))
	want(t, "score", h.score(throughput), record.Score{Good: 1, Events: 1})
}

func TestMaintenanceWaivesPenaltiesAndNotCharges(t *testing.T) {
	h := newHarness(t, "2027-03-10T12:10:58Z", web(maintained))
	surgePenalties := config.Objective{Kind: config.SurgePenalties, Level: "Initial"}
	booked := map[config.Objective]int64{
		{Kind: config.SessionCharges}:                 14,
		{Kind: config.SurgeRewards, Level: "Initial"}: 14,
		{Kind: config.SessionPenalties}:               0,
		surgePenalties:                                0,
	}
	var readings []wire.Reading
	for o := range booked {
		readings = append(readings, scored(o, 0, 7))
	}
	h.run(2, time.Second, readings...)
	for o, events := range booked {
		want(t, o.Kind, h.score(o).Events, events)
	}
	h.run(1, time.Second, scored(surgePenalties, 0, -10)) // The dispatcher catches up on what was waived.
	h.run(1, time.Second, scored(surgePenalties, 0, 5))
	h.run(1, time.Second, scored(surgePenalties, 0, -2))
	want(t, "penalties after the window", h.score(surgePenalties).Events, 3)
}

package recorder_test

import (
	"strings"
	"testing"
	"time"

	"example.com/esla/enforcer/internal/wire"
)

const (
	noon     = "2027-03-10T12:00:00Z"
	reliable = `<Class Name="all" RunningInterval="100 s"><Reliability>99%</Reliability></Class>`
)

// Of the 5,000 requests in the interval, 50 may be lost. 20 are in each of five seconds, so the
// third of those, which ends at 12:01:43, breaks the promise. It is kept again when that one has left.
func TestAViolationIsTheSameWhateverBecomesOfTheManager(t *testing.T) {
	for name, disrupt := range map[string]func(*harness){
		"none":    func(*harness) {},
		"restart": (*harness).restart,
		"absence": func(h *harness) { h.managerDown = true },
		"reload": func(h *harness) {
			h.plan(web(reliable))
			want(t, "reload", h.Reload(h.deployment), nil)
		},
	} {
		h := newHarness(t, noon, web(reliable))
		h.run(100, time.Second, requests(50, 50))
		disrupt(h)
		h.run(5, time.Second, requests(50, 30))
		h.run(20, time.Second, requests(50, 50))
		disrupt(h)
		h.run(200, time.Second, requests(50, 50))
		h.managerDown = false
		h.Deliver(wire.Delivery{Samples: h.spool}) // The recorder may have had most of these already.
		h.run(1, time.Second)
		length := "1m40s"
		if name == "restart" {
			// The ledger has the interval in periods of ten seconds, so the first three bad seconds leave it together.
			length = "1m37s"
		}
		want(t, name, h.violations(), "reliability provider 12:01:43 "+length)
		want(t, name, h.month(time.March).Accounts[0].Usage[0].Served, 325*50-100)
	}
}

func TestWhatWasReceivedButNotWrittenIsAskedForAgain(t *testing.T) {
	h := newHarness(t, noon, web(reliable))
	h.run(3, time.Second, requests(10, 10))
	h.managerDown = true
	h.run(2, time.Second, requests(10, 10))
	receipt := h.Deliver(wire.Delivery{After: 3, Samples: h.spool[3:4]})
	want(t, "before the kill", receipt, wire.Receipt{Received: 4, Stored: 3})
	h.restart()
	want(t, "after it", h.Deliver(wire.Delivery{After: 4, Samples: h.spool[4:]}), wire.Receipt{Received: 3, Stored: 3})
	h.Deliver(wire.Delivery{After: 3, Samples: h.spool[3:]})
	h.managerDown = false
	h.run(1, time.Second)
	want(t, "served", h.month(time.March).Accounts[0].Usage[0].Served, 50)
}

func TestLoadPastTheGuaranteeIsTheCustomersFromItsFirstSecond(t *testing.T) {
	h := newHarness(t, noon, web(`<Credit Each="5"/>`+reliable))
	h.run(10, time.Second, requests(500, 150))
	h.run(300, time.Second)
	want(t, "violations", h.violations(), "reliability customer 12:00:01 1m49s")
	want(t, "credit", strings.Contains(h.lines(time.March), "credit"), false)
}

func TestNoViolationStartsWhileAServiceIsIdle(t *testing.T) {
	h := newHarness(t, noon, web(reliable))
	h.run(50, time.Second, requests(100, 100))
	h.run(1, time.Second, requests(10, 0))
	h.run(200, time.Second)
	want(t, "violations", h.violations(), "")
}

// 99% of 1,000 s allows 10 s down. The 60 s have left the interval, but for 10, at 12:18:30.
func TestDowntimeIsNotGood(t *testing.T) {
	h := newHarness(t, noon, web(`<Class Name="all" RunningInterval="1000 s">
		<Uptime>99%</Uptime><LongestOutage>30 s</LongestOutage></Class>`))
	h.run(60, time.Second)
	h.now = h.now.Add(time.Minute)
	h.restart()
	h.run(1100, time.Second)
	want(t, "violations", h.violations(), "outage provider 12:01:00 1m1s; uptime provider 12:01:20 17m10s")
}

func TestEmergencyReportsKeepToTheirIntervalAndCountWhatCameBetween(t *testing.T) {
	const report = `<Report Type="Emergency" Recipient="a@shop.example"><Interval>10 min</Interval></Report>`
	h := newHarness(t, noon, web(report+reliable))
	for range 3 {
		h.run(1, time.Second, requests(10, 0))
		h.run(149, time.Second)
	}
	h.restart()
	h.run(600, time.Second)
	mail := h.mail()
	if len(mail) != 2 {
		t.Fatalf("the mail is %+v", mail)
	}
	want(t, "the subject", mail[1].Subject, "Shop / web: 2 violations")
	want(t, "the violations listed", strings.Count(mail[1].Text, "The provider's, number"), 2)
	want(t, "the time between the reports", mail[1].Date.Sub(mail[0].Date), 10*time.Minute)
}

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
	for name, trouble := range map[string]func(*rig){
		"none":    func(*rig) {},
		"restart": (*rig).start,
		"absence": func(r *rig) { r.away = true },
		"reload":  func(r *rig) { r.plan(web(reliable)); want(t, "reload", r.Reload(r.deployment), nil) },
	} {
		r := newRig(t, noon, web(reliable))
		r.run(100, time.Second, requests(50, 50))
		trouble(r)
		r.run(5, time.Second, requests(50, 30))
		r.run(20, time.Second, requests(50, 50))
		trouble(r)
		r.run(200, time.Second, requests(50, 50))
		r.away = false
		r.Deliver(wire.Delivery{Samples: r.spool}) // most of which it may have had
		r.run(1, time.Second)
		// The ledger has the interval only by ten seconds, so after a restart its first three leave together.
		want(t, name, r.violations(), "reliability provider 12:01:43 "+map[bool]string{false: "1m40s", true: "1m37s"}[name == "restart"])
		want(t, name, r.month(time.March).Accounts[0].Usage[0].Served, 325*50-100)
	}
}

func TestWhatWasHeardButNotWrittenIsAskedForAgain(t *testing.T) {
	r := newRig(t, noon, web(reliable))
	r.run(3, time.Second, requests(10, 10))
	r.away = true
	r.run(2, time.Second, requests(10, 10))
	want(t, "before the kill", r.Deliver(wire.Delivery{After: 3, Samples: r.spool[3:4]}), wire.Receipt{Received: 4, Stored: 3})
	r.start()
	want(t, "after it", r.Deliver(wire.Delivery{After: 4, Samples: r.spool[4:]}), wire.Receipt{Received: 3, Stored: 3})
	r.Deliver(wire.Delivery{After: 3, Samples: r.spool[3:]})
	r.away = false
	r.run(1, time.Second)
	want(t, "served", r.month(time.March).Accounts[0].Usage[0].Served, 50)
}

func TestLoadPastTheGuaranteeIsTheCustomersFromItsFirstSecond(t *testing.T) {
	r := newRig(t, noon, web(`<Credit Each="5"/>`+reliable))
	r.run(10, time.Second, requests(500, 150))
	r.run(300, time.Second)
	want(t, "violations", r.violations(), "reliability customer 12:00:01 1m49s")
	want(t, "credit", strings.Contains(r.lines(time.March), "credit"), false)
}

func TestNoViolationStartsWhileAServiceIsIdle(t *testing.T) {
	r := newRig(t, noon, web(reliable))
	r.run(50, time.Second, requests(100, 100))
	r.run(1, time.Second, requests(10, 0))
	r.run(200, time.Second)
	want(t, "violations", r.violations(), "")
}

// 99% of 1,000 s allows 10 s down. The 60 s have left the interval, but for 10, at 12:18:30.
func TestDowntimeIsNotGood(t *testing.T) {
	r := newRig(t, noon, web(`<Class Name="all" RunningInterval="1000 s"><Uptime>99%</Uptime><LongestOutage>30 s</LongestOutage></Class>`))
	r.run(60, time.Second)
	r.now = r.now.Add(time.Minute)
	r.start()
	r.run(1100, time.Second)
	want(t, "violations", r.violations(), "outage provider 12:01:00 1m1s; uptime provider 12:01:20 17m10s")
}

func TestEmergencyReportsKeepToTheirIntervalAndCountWhatCameBetween(t *testing.T) {
	r := newRig(t, noon, web(`<Report Type="Emergency" Recipient="a@shop.example"><Interval>10 min</Interval></Report>`+reliable))
	for range 3 {
		r.run(1, time.Second, requests(10, 0))
		r.run(149, time.Second)
	}
	r.start()
	r.run(600, time.Second)
	if mail := r.mail(); len(mail) != 2 || mail[1].Subject != "Shop / web: 2 violations" || strings.Count(mail[1].Text, "The provider's, number") != 2 || mail[1].Date.Sub(mail[0].Date) != 10*time.Minute {
		t.Errorf("the mail is %+v", mail)
	}
}

package recorder_test

import (
	"strings"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
)

const allReports = `<Report Type="Emergency" Recipient="e@shop.example"><Interval>1 s</Interval></Report>
	<Report Type="Modification" Recipient="m@shop.example"/>
	<Report Type="Standard" Recipient="s@shop.example"><Interval>5 min</Interval></Report>`

var store = config.ServiceID{Contract: "Store", Service: "web"}

func (h *harness) rename() { h.edit(">Shop<", ">Store<") }

// 100 requests are lost in the first ten seconds, and 1% of the 1,000 in the running interval may be. Ten are left once
// the ninth second has left it, at 12:01:49. After a restart, the first ten seconds leave it together.
func TestAnEditDisturbsNothingThatStillApplies(t *testing.T) {
	for name, edit := range map[string]func(*harness){
		"a new credit":        func(h *harness) { h.edit(`Each="5"`, `Each="6"`) },
		"a new report period": func(h *harness) { h.edit(">1 s<", ">2 s<") },
		"a rename":            (*harness).rename, // The dispatcher goes on using the former name.
		"a move":              (*harness).moveToOtherDispatcher,
	} {
		for way, take := range waysToTakeAnEdit {
			t.Run(name+" at a "+way, func(t *testing.T) {
				h := newHarness(t, noon, web(credits+allReports+reliable))
				h.run(10, time.Second, requests(10, 0))
				h.run(20, time.Second, requests(10, 10))
				edit(h)
				take(h)
				h.run(20, time.Second, requests(10, 10))
				want(t, "after the edit", h.stored(), "1 reliability provider 12:00:01-open")
				take(h)
				h.run(250, time.Second, requests(10, 10))
				end := map[string]string{"reload": "12:01:49", "restart": "12:01:40"}[way]
				want(t, "at the end", h.stored(), "1 reliability provider 12:00:01-"+end)
				h.read(func(v ledger.View) { want(t, "its terms", v.LatestViolations(1)[0].Terms, 1) })

				mail := h.mail()
				if len(mail) != 2 || mail[0].To != "e@shop.example" || mail[1].To != "s@shop.example" {
					t.Fatalf("the mail is %s", h.subjects())
				}
				if text := mail[1].Text; !strings.Contains(text, " 2900, or") ||
					!strings.Contains(text, "1 by the provider") || strings.Contains(text, "Not measured") {
					t.Errorf("the report is %s", text)
				}
			})
		}
	}
}

func TestAViolationEndsWithItsPromiseOrOnceALooserTargetIsMet(t *testing.T) {
	for promise, violations := range map[string]string{
		"":                                 "1 reliability provider 12:00:01-12:00:30",
		"<Reliability>80%</Reliability>":   "1 reliability provider 12:00:01-12:00:31",
		"<Reliability>95%</Reliability>":   "1 reliability provider 12:00:01-open",
		"<Reliability>99.9%</Reliability>": "1 reliability provider 12:00:01-open",
	} {
		for way, take := range waysToTakeAnEdit {
			h := newHarness(t, noon, web(reliable))
			h.run(30, time.Second, requests(10, 9))
			h.edit("<Reliability>99%</Reliability>", promise)
			take(h)
			h.run(30, time.Second, requests(10, 9))
			want(t, promise+" at a "+way, h.stored(), violations)
		}
	}
}

func TestSpooledSamplesAreJudgedByTheTermsOfTheirTime(t *testing.T) {
	h := newHarness(t, noon, web(reliable))
	h.run(10, time.Second, requests(10, 10))
	h.managerDown = true
	h.run(50, time.Second, requests(10, 0))
	h.rename()
	h.edit("<Reliability>99%</Reliability>", "")
	h.restart()
	h.Deliver(wire.Delivery{Samples: h.spool})
	h.managerDown = false
	h.run(10, time.Second, requests(10, 0))
	want(t, "violations", h.stored(), "1 reliability provider 12:00:11-12:01:00")
	h.read(func(v ledger.View) {
		want(t, "requests before the edit", v.Usage(1, time.Time{}, h.now).Offered, 600)
		want(t, "requests after it", v.Usage(2, time.Time{}, h.now).Offered, 100)
	})
}

func TestMovingAServiceFromADeadDispatcherKeepsItsOutage(t *testing.T) {
	for way, take := range waysToTakeAnEdit {
		h := newHarness(t, noon, web(strings.Replace(watched, "<Uptime>99%</Uptime>", "", 1)))
		h.run(10, time.Second)
		h.now = h.now.Add(2 * time.Minute)
		h.Tick(h.now)
		h.moveToOtherDispatcher()
		take(h)
		h.now = h.now.Add(5 * time.Second)
		h.run(5, time.Second)
		want(t, way, h.stored(), "1 outage provider 12:00:10-12:02:16")
	}
}

// 15 s down are 1.5% of the running interval on one dispatcher or on two.
func TestASecondDispatcherDoesNotHalveTheDowntime(t *testing.T) {
	uptime := config.Objective{Kind: config.Uptime, Class: "all"}
	for way, take := range waysToTakeAnEdit {
		h := newHarness(t, noon, web(watched))
		h.run(15, time.Second, scored(uptime, 0, 1))
		h.addDispatcher()
		take(h)
		h.run(5, time.Second, scored(uptime, 2, 2))
		take(h)
		h.run(5, time.Second, scored(uptime, 2, 2))
		want(t, way, h.stored(), "1 uptime provider 12:00:11-open")
	}
}

func TestASwitchAndAnOverrideFollowARename(t *testing.T) {
	for way, take := range waysToTakeAnEdit {
		h := newHarness(t, noon, web(`<Report Type="Modification" Recipient="m@shop.example"/>
			<Event Value="Sale"><ResourceList>{throughput 140}</ResourceList></Event>`))
		_, err := h.Switch(admin.Switch{ServiceID: shop, Level: "Sale"})
		want(t, "switch", err, nil)
		share := record.Subject{Kind: record.Share, ClassID: config.ClassID{ServiceID: shop}}
		want(t, "override", h.Override(record.Override{Subject: share, Value: "3"}), nil)
		h.run(5, time.Second)
		h.rename()
		take(h)
		h.run(5, time.Second)
		want(t, way+": the level", h.overrides.Levels[store], "Sale")
		want(t, way+": the level on a stale dispatcher", h.overrides.Levels[shop], "Sale")
		want(t, way+": the share", h.overrides.Shares[config.ClassID{ServiceID: store}], 3)
		want(t, way+": mails", len(h.mail()), 1)
	}
}

func TestAServiceThatHasGoneLeavesNoOpenViolationAndNoOutage(t *testing.T) {
	other := `<HTTPService Name="other">{at 127.0.0.1 81}<Event Value="Initial"><ResourceList/></Event></HTTPService>`
	both := web(strings.Replace(watched, "<Uptime>", "<Reliability>99%</Reliability><Uptime>", 1)) + other
	h := newHarness(t, noon, both)
	h.run(10, time.Second, requests(10, 0))
	h.plan(other)
	h.reload()
	h.run(100, time.Second)
	h.plan(both)
	h.reload()
	h.run(10, time.Second)
	want(t, "violations", h.stored(), "1 reliability provider 12:00:01-12:00:10")
}

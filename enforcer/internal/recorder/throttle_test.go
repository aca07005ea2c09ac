package recorder_test

import (
	"strings"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/quantity"
)

const (
	megabyte       = 1_000_000
	transferLimit  = `<TransferAllowance Included="10 MB" ThenBandwidth="100 kB/s"/>`
	requestLimit   = `<RequestAllowance Included="1000" ThenThroughput="5/s"/>`
	transferUsedUp = "this month's transfer allowance is used up"
)

var shopAPI = config.ServiceID{Contract: "Shop", Service: "api"}

func transfer(id config.ServiceID, out, in int64) wire.Reading {
	usage := record.Usage{Offered: 1, Served: 1, Sent: out, BytesOut: out, BytesIn: in}
	return wire.Reading{ServiceID: id, Level: "Initial", Usage: usage}
}

func (h *harness) isThrottled(id config.ServiceID) bool {
	_, found := h.overrides.Throttles[id]
	return found
}

// London's March ends at 23:00 UTC.
func TestAUsedAllowanceThrottlesUntilTheMonthEnds(t *testing.T) {
	h := newHarness(t, "2027-03-31T22:58:00Z", web(transferLimit))
	h.run(6, time.Second, transfer(shop, megabyte, 5*megabyte))
	h.restart()
	h.run(3, time.Second, transfer(shop, megabyte, 0))
	want(t, "throttled at 9 MB", h.isThrottled(shop), false)
	h.run(1, time.Second, transfer(shop, megabyte, 0))
	for _, take := range waysToTakeAnEdit {
		throttle := h.overrides.Throttles[shop]
		if throttle.Bandwidth == nil || *throttle.Bandwidth != 100_000 || throttle.Throughput != nil ||
			throttle.Until != instant("2027-03-31T23:00:00Z").Unix() {
			t.Fatalf("the throttle is %+v", throttle)
		}
		take(h)
	}
	const row = "Shop / web 10 MB 10 MB out to 100 kB/s, until 2027-03-31T23:00:00Z"
	if status := h.Status().String(); !strings.Contains(strings.Join(strings.Fields(status), " "), row) {
		t.Errorf("the status is %s", status)
	}
	h.run(109, time.Second, transfer(shop, 1000, 0))
	want(t, "throttled in the last second", h.isThrottled(shop), true)
	h.run(1, time.Second, transfer(shop, 20*megabyte, 0))
	want(t, "throttled in April", h.isThrottled(shop), false)

	mail := h.mail()
	want(t, "mails", len(mail), 1)
	want(t, "subject", mail[0].Subject, "Shop / web: "+transferUsedUp)
	want(t, "figures", rows(mail[0].Text),
		"Included each month: 10 MB out | Maximum from now: 800 kbit/s (100 kB/s) | Until: Thu 1 Apr 2027 00:00:00 BST")
	h.run(10, time.Second, transfer(shop, megabyte, 0))
	want(t, "mails after April's allowance", len(h.mail()), 2)
}

func TestAPooledAllowanceThrottlesEachServiceThatSharesIt(t *testing.T) {
	h := newHarness(t, noon, web("")+api(""))
	h.addToContract(strings.Replace(transferLimit, "/>", ` Direction="both"/>`, 1))
	h.reload()
	h.run(4, time.Second, transfer(shop, megabyte, 0), transfer(shopAPI, megabyte/2, megabyte/2))
	want(t, "throttled at 8 MB", len(h.overrides.Throttles), 0)
	h.run(1, time.Second, transfer(shopAPI, megabyte, megabyte))
	want(t, "throttled at 10 MB", len(h.overrides.Throttles), 2)

	h.edit(api(""), "")
	h.rename()
	h.restart()
	want(t, "throttled after the other service has gone", h.isThrottled(store), true)
	want(t, "mails", strings.Count(h.subjects(), ": Shop: "+transferUsedUp), 1)
	want(t, "mails under any name", strings.Count(h.subjects(), transferUsedUp), 1)
}

func TestALargerAllowanceLiftsTheThrottle(t *testing.T) {
	for way, take := range waysToTakeAnEdit {
		h := newHarness(t, noon, web(requestLimit))
		h.run(10, time.Second, requests(100, 100))
		want(t, "the maximum", *h.overrides.Throttles[shop].Throughput, 5*quantity.RequestPerSecond)
		h.edit(`"1000"`, `"1500"`)
		take(h)
		want(t, way+": throttled", h.isThrottled(shop), false)
		h.run(5, time.Second, requests(100, 100))
		want(t, way+": throttled again", h.isThrottled(shop), true)
		want(t, way+": mails", strings.Count(h.subjects(), "request allowance is used up"), 2)
	}
}

func TestAnAllowanceCountsFromTheEditThatAddsIt(t *testing.T) {
	h := newHarness(t, noon, web(uptime))
	h.run(300, time.Second, transfer(shop, megabyte, 0))
	h.plan(web(uptime + transferLimit))
	h.reload()
	h.run(9, time.Second, transfer(shop, megabyte, 0))
	h.restart()
	want(t, "used", h.Services()[0].Allowances[0].Used, 9*megabyte)
	want(t, "used on the statement", h.month(time.March).Accounts[0].Allowances[0].Used, 9*megabyte)
}

func TestTrafficThatReachesTheLedgerAnotherWayCountsWithinAMinute(t *testing.T) {
	h := newHarness(t, noon, web(transferLimit))
	batch := ledger.NewBatch(h.now)
	earlier := instant("2027-03-02T00:00:00Z").Unix()
	batch.AddTraffic(shop, record.Interval{Start: earlier, End: earlier + 1}, record.Usage{BytesOut: 9 * megabyte})
	testkit.Check(t, h.Ledger.Write(batch))
	h.run(60, time.Second, transfer(shop, 10_000, 0))
	h.run(39, time.Second, transfer(shop, 10_000, 0))
	want(t, "used", h.Services()[0].Allowances[0].Used, 9_990_000)
	h.run(1, time.Second, transfer(shop, 10_000, 0))
	want(t, "throttled", h.isThrottled(shop), true)
}

func TestAThrottledCustomerViolatesNothing(t *testing.T) {
	limited := strings.Replace(web(requestLimit+reliable), "</ResourceList>",
		"<MaximumThroughput>200</MaximumThroughput></ResourceList>", 1)
	h := newHarness(t, noon, limited)
	h.run(10, time.Second, requests(100, 100))
	retries := requests(5, 4)
	retries.Usage.Offered += 900
	retries.Usage.Capped = 900
	h.run(60, time.Second, retries)
	want(t, "violations", h.stored(), "")
}

func TestAThrottleExcusesOnlyTheSlownessThatItCauses(t *testing.T) {
	const timely = `<Class Name="all" RunningInterval="10 s"><ResponseTime Within="1 s" Percentile="95%"/></Class>`
	late := scored(config.Objective{Kind: config.ResponseObjective, Class: "all"}, 0, 5)
	h := newHarness(t, noon, web(transferLimit+timely))
	h.run(1, time.Second, transfer(shop, 10*megabyte, 0))
	h.run(30, time.Second, late, transfer(shop, 100_000, 0))
	h.run(29, time.Second)
	want(t, "at the lower maximum", h.stored(), "")
	h.run(1, time.Second, late, transfer(shop, 1000, 0))
	want(t, "far below it", h.stored(), "1 response provider 12:01:01-open")
}

package recorder_test

import (
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/esla/codegen"
	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/recorder"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/billing/statement"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

var shop = config.ServiceID{Contract: "Shop", Service: "web"}

// harness runs a recorder on a virtual clock, and stands in for its one dispatcher.
type harness struct {
	*recorder.Recorder
	t           testing.TB
	site, state string
	// files has the site's documents.
	files      map[string]string
	deployment *config.Deployment
	now        time.Time
	overrides  wire.Overrides
	// dispatcher is the name in the samples that run makes.
	dispatcher string
	// spool has every sample that was ever made. While managerDown is set, none is delivered.
	spool       []wire.Sample
	managerDown bool
}

func instant(text string) time.Time {
	at, _ := time.Parse(time.RFC3339, text)
	return at
}

// documents returns a site with one contract, in London. A guaranteed request a second costs 0.01 an hour, and half
// that in reserve.
func documents(services string) map[string]string {
	head := testkit.Expand(`{contract Shop 2027-01-01 2027-12-31}`)
	head = strings.Replace(head, "<Duration>", `<Duration TimeZone="Europe/London">`, 1)
	return map[string]string{
		"farm.xml": `<DOC><Communications><AggregateBandwidth>1 GB/s</AggregateBandwidth>
			<NetworkDispatchers><ND><NdAddr>nd</NdAddr></ND></NetworkDispatchers></Communications>
			<Pools><Pool Name="p" Throughput="150"><Server Address="127.0.0.1:9000"/></Pool></Pools>
			<RateCard Currency="GBP"><ThroughputRate Price="0.01" Per="1/s"/><Reserve>50%</Reserve></RateCard></DOC>`,
		"layout.xml": `<DOC><Communications><ND><NdAddr>nd</NdAddr><SLA>shop.xml</SLA></ND></Communications></DOC>`,
		"shop.xml":   head + services + `{end}`,
	}
}

// web returns a service that is guaranteed 100 requests a second, with more terms.
func web(more string) string {
	return `<HTTPService Name="web">{at 127.0.0.1 80}
		<Event Value="Initial"><ResourceList>{throughput 100}</ResourceList></Event>` + more + `</HTTPService>`
}

func newHarness(t testing.TB, start, services string) *harness {
	h := &harness{t: t, state: t.TempDir(), now: instant(start), dispatcher: "nd"}
	h.plan(services)
	h.restart()
	t.Cleanup(func() { h.Ledger.Close() })
	return h
}

func (h *harness) plan(services string) {
	h.files = documents(services)
	h.generate()
}

// edit replaces texts in the site's documents. Its arguments are pairs of an old text and a new one.
func (h *harness) edit(pairs ...string) {
	h.t.Helper()
	for pair := range slices.Chunk(pairs, 2) {
		found := false
		for name, text := range h.files {
			found = found || strings.Contains(text, pair[0])
			h.files[name] = strings.ReplaceAll(text, pair[0], pair[1])
		}
		if !found {
			h.t.Fatalf("no document has %s", pair[0])
		}
	}
	h.generate()
}

func (h *harness) reload() { testkit.Check(h.t, h.Reload(h.deployment)) }

// waysToTakeAnEdit has the two ways in which a recorder comes to new terms.
var waysToTakeAnEdit = map[string]func(*harness){"reload": (*harness).reload, "restart": (*harness).restart}

// addDispatcher puts the contract on a second dispatcher, nd2, as well as on nd.
func (h *harness) addDispatcher() {
	h.edit("</NetworkDispatchers>", "<ND><NdAddr>nd2</NdAddr></ND></NetworkDispatchers>",
		"</SLA></ND>", "</SLA></ND><ND><NdAddr>nd2</NdAddr><SLA>shop.xml</SLA></ND>")
}

// moveToOtherDispatcher puts the contract on nd2 in place of nd.
func (h *harness) moveToOtherDispatcher() {
	h.edit("<NdAddr>nd</NdAddr>", "<NdAddr>nd2</NdAddr>")
	h.dispatcher = "nd2"
}

func (h *harness) generate() {
	h.site = testkit.Folder(h.t, h.files)
	site, err := model.LoadSite(h.site)
	testkit.Check(h.t, err)
	if site.Faults != nil {
		h.t.Fatal(site.Faults)
	}
	h.deployment = codegen.Plan(site, h.now)
}

// restart starts a recorder, in place of any that is running, as if that had been killed.
func (h *harness) restart() {
	if h.Recorder != nil {
		h.Ledger.Close()
	}
	created, err := ledger.Create(h.state)
	testkit.Check(h.t, err)
	setup := recorder.Setup{
		Ledger:       created,
		Site:         h.site,
		SetOverrides: func(o wire.Overrides) { h.overrides = o },
		Log:          slog.New(slog.DiscardHandler),
	}
	h.Recorder, err = recorder.New(setup, h.deployment, h.now)
	testkit.Check(h.t, err)
}

// run makes count samples, each as long as step and with the same readings.
func (h *harness) run(count int, step time.Duration, readings ...wire.Reading) {
	for range count {
		sample := wire.Sample{
			Number:     int64(len(h.spool) + 1),
			Dispatcher: h.dispatcher,
			Run:        record.Run{Start: h.now, End: h.now.Add(step)},
			Readings:   readings,
		}
		h.now = sample.End
		h.spool = append(h.spool, sample)
		if !h.managerDown {
			h.Deliver(wire.Delivery{After: sample.Number - 1, Samples: []wire.Sample{sample}})
			h.Tick(h.now)
		}
	}
	testkit.Check(h.t, h.Flush())
}

// requests returns a reading in which the requests that were not served were refused.
func requests(offered, served int64) wire.Reading {
	return wire.Reading{
		ServiceID: shop,
		Level:     "Initial",
		Usage:     record.Usage{Offered: offered, Served: served, Refused: offered - served},
		Scores: []wire.ObjectiveScore{{
			Objective: config.Objective{Kind: config.Reliability, Class: "all"},
			Score:     record.Score{Good: served * 1e6, Events: offered * 1e6},
		}},
	}
}

func (h *harness) month(month time.Month) *statement.Statement {
	h.t.Helper()
	first := calendar.Date{Year: 2027, Month: month, Day: 1}
	afterwards := first.Add(1, 1).Start(calendar.Zone{})
	s, err := statement.Of(statement.Request{State: h.state, First: first, Last: first.Add(1, -1), Now: afterwards})
	testkit.Check(h.t, err)
	return s
}

// lines returns a month's statement lines, each as "kind quantity amount".
func (h *harness) lines(month time.Month) string {
	var all []string
	for _, l := range h.month(month).Accounts[0].Lines {
		all = append(all, l.Kind+" "+l.Quantity+" "+l.Amount.Plain())
	}
	return strings.Join(all, "; ")
}

// violations returns March's violations, each as "objective party start length".
func (h *harness) violations() string {
	var all []string
	for _, v := range h.month(time.March).Accounts[0].Violations {
		length := v.End.Sub(v.Start)
		all = append(all, fmt.Sprintf("%s %s %s %s", v.Kind, v.Party, v.Start.Format(time.TimeOnly), length))
	}
	return strings.Join(all, "; ")
}

// read writes what has been recorded, and then reads the ledger.
func (h *harness) read(do func(ledger.View)) {
	testkit.Check(h.t, h.Flush())
	testkit.Check(h.t, h.Ledger.Read(do))
}

// stored returns the ledger's violations, each as "ID objective party start-end", with "open" in place of the end.
func (h *harness) stored() string {
	var all []string
	h.read(func(v ledger.View) {
		for _, found := range v.Violations(time.Time{}, h.now.Add(time.Hour)) {
			end := found.End.Format(time.TimeOnly)
			if found.Open {
				end = "open"
			}
			start := found.Start.Format(time.TimeOnly)
			all = append(all, fmt.Sprintf("%d %s %s %s-%s", found.ID, found.Kind, found.Party, start, end))
		}
	})
	return strings.Join(all, "; ")
}

// subjects returns the outbox, each mail as "recipient: subject".
func (h *harness) subjects() string {
	var all []string
	for _, m := range h.mail() {
		all = append(all, m.To+": "+m.Subject)
	}
	return strings.Join(all, "; ")
}

func (h *harness) mail() (all []ledger.QueuedMail) {
	testkit.Check(h.t, h.Ledger.Read(func(v ledger.View) { all, _ = v.Outbox(h.now, 1000) }))
	return all
}

func want[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

package recorder_test

import (
	"log/slog"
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

// rig has a steward on a virtual clock, and stands in for its one dispatcher.
type rig struct {
	*recorder.Recorder
	t           testing.TB
	site, state string
	deployment  *config.Deployment
	now         time.Time
	orders      wire.Overrides
	// spool has every sample that was ever made. While away, none is delivered.
	spool []wire.Sample
	away  bool
}

func instant(text string) time.Time {
	at, _ := time.Parse(time.RFC3339, text)
	return at
}

// documents has a contract in London with some services. A guaranteed request a second costs 0.01 an hour, and half that in reserve.
func documents(services string) map[string]string {
	return map[string]string{
		"farm.xml": `<DOC><Communications><AggregateBandwidth>1 GB/s</AggregateBandwidth><NetworkDispatchers><ND><NdAddr>nd</NdAddr></ND></NetworkDispatchers></Communications>
			<Pools><Pool Name="p" Throughput="150"><Server Address="127.0.0.1:9000"/></Pool></Pools>
			<RateCard Currency="GBP"><ThroughputRate Price="0.01" Per="1/s"/><Reserve>50%</Reserve></RateCard></DOC>`,
		"layout.xml": `<DOC><Communications><ND><NdAddr>nd</NdAddr><SLA>shop.xml</SLA></ND></Communications></DOC>`,
		"shop.xml":   strings.Replace(testkit.Expand(`{contract Shop 2027-01-01 2027-12-31}`), "<Duration>", `<Duration TimeZone="Europe/London">`, 1) + services + `{end}`,
	}
}

// web is guaranteed 100 requests a second.
func web(more string) string {
	return `<HTTPService Name="web">{at 127.0.0.1 80}<Event Value="Initial"><ResourceList>{throughput 100}</ResourceList></Event>` + more + `</HTTPService>`
}

func newRig(t testing.TB, start, services string) *rig {
	r := &rig{t: t, state: t.TempDir(), now: instant(start)}
	r.plan(services)
	r.start()
	t.Cleanup(func() { r.Ledger.Close() })
	return r
}

func (r *rig) plan(services string) {
	r.site = testkit.Folder(r.t, documents(services))
	site, err := model.LoadSite(r.site)
	testkit.Check(r.t, err)
	if site.Faults != nil {
		r.t.Fatal(site.Faults)
	}
	r.deployment = codegen.Plan(site, r.now)
}

// start also kills the steward that there is.
func (r *rig) start() {
	if r.Recorder != nil {
		r.Ledger.Close()
	}
	book, err := ledger.Create(r.state)
	testkit.Check(r.t, err)
	r.Recorder, err = recorder.New(recorder.Setup{Ledger: book, Site: r.site, SetOverrides: func(o wire.Overrides) { r.orders = o }, Log: slog.New(slog.DiscardHandler)}, r.deployment, r.now)
	testkit.Check(r.t, err)
}

// run makes some samples, each of a step and with the same readings.
func (r *rig) run(count int, step time.Duration, readings ...wire.Reading) {
	for range count {
		sample := wire.Sample{Number: int64(len(r.spool) + 1), Dispatcher: "nd", Run: record.Run{Start: r.now, End: r.now.Add(step)}, Readings: readings}
		r.now = sample.End
		r.spool = append(r.spool, sample)
		if !r.away {
			r.Deliver(wire.Delivery{After: sample.Number - 1, Samples: []wire.Sample{sample}})
			r.Tick(r.now)
		}
	}
	testkit.Check(r.t, r.Flush())
}

// requests is a reading in which some of those offered were served.
func requests(offered, served int64) wire.Reading {
	return wire.Reading{ServiceID: shop, Level: "Initial", Usage: record.Usage{Offered: offered, Served: served, Refused: offered - served}, Scores: []wire.ObjectiveScore{
		{Objective: config.Objective{Kind: config.Reliability, Class: "all"}, Score: record.Score{Good: served * 1e6, Events: offered * 1e6}},
	}}
}

func (r *rig) month(month time.Month) *statement.Statement {
	r.t.Helper()
	first := calendar.Date{Year: 2027, Month: month, Day: 1}
	s, err := statement.Of(statement.Request{State: r.state, First: first, Last: first.Add(1, -1), Now: first.Add(1, 1).Start(calendar.Zone{})})
	testkit.Check(r.t, err)
	return s
}

// lines gives each as "kind quantity amount".
func (r *rig) lines(month time.Month) string {
	var all []string
	for _, l := range r.month(month).Accounts[0].Lines {
		all = append(all, l.Kind+" "+l.Quantity+" "+l.Amount.Plain())
	}
	return strings.Join(all, "; ")
}

// violations gives each of March's as "objective party start length".
func (r *rig) violations() string {
	var all []string
	for _, v := range r.month(time.March).Accounts[0].Violations {
		all = append(all, strings.Join([]string{v.Kind, string(v.Party), v.Start.Format(time.TimeOnly), v.End.Sub(v.Start).String()}, " "))
	}
	return strings.Join(all, "; ")
}

func (r *rig) mail() (all []ledger.Waiting) {
	testkit.Check(r.t, r.Ledger.Read(func(v ledger.View) { all, _ = v.Outbox(r.now, 1000) }))
	return all
}

func want[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

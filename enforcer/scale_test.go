package enforcer

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"

	"example.com/esla/codegen"
	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/manager"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/recorder"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
	"example.com/esla/model"
)

// largeFarm returns a deployment with 100 dispatchers and 10,000 services, each of which is on two.
func largeFarm(b *testing.B) *config.Deployment {
	documents := map[string]string{}
	var farm, layout strings.Builder
	for d := range 100 {
		fmt.Fprintf(&farm, "<ND><NdAddr>nd%d</NdAddr></ND>", d)
		fmt.Fprintf(&layout, "<ND><NdAddr>nd%d</NdAddr><SLA>%[1]d.xml</SLA><SLA>%d.xml</SLA></ND>", d, (d+1)%100)
		contract := fmt.Sprintf("{contract C%d}", d)
		for s := range 100 {
			const service = `<HTTPService Name="s%d">{at 127.0.0.1 %d %[1]d}` +
				`<Event Value="Initial"><ResourceList>{bandwidth 500 kB/s}</ResourceList></Event></HTTPService>`
			contract += fmt.Sprintf(service, s, 1000+100*d+s)
		}
		documents[fmt.Sprint(d, ".xml")] = contract + "{end}"
	}
	documents["layout.xml"] = "<DOC><Communications>" + layout.String() + "</Communications></DOC>"
	documents["farm.xml"] = `<DOC><Communications><AggregateBandwidth>10 GB/s</AggregateBandwidth>` +
		`<NetworkDispatchers>` + farm.String() + `</NetworkDispatchers></Communications>` +
		`<Pools><Pool Name="p"><Server Address="127.0.0.1:9000"/></Pool></Pools></DOC>`
	site, err := model.LoadSite(testkit.Folder(b, documents))
	testkit.Check(b, err)
	return codegen.Plan(site, time.Now())
}

// countingOutbox encodes and counts grants, and sends nothing.
type countingOutbox struct{ grants int }

func (e *countingOutbox) Plan(string, queue.Plan) {}
func (e *countingOutbox) Grant(_ string, grant wire.Grant) {
	if _, err := json.Marshal(grant); err == nil {
		e.grants++
	}
}

// BenchmarkManager has every service busy on both its dispatchers. A "cycle" decodes each dispatcher's report and
// encodes its grant. A "second" decodes each dispatcher's sample, evaluates it, and writes the ledger.
func BenchmarkManager(b *testing.B) {
	deployment := largeFarm(b)
	discardLog := slog.New(slog.DiscardHandler)
	var reports, samples [][]byte
	for _, d := range deployment.Dispatchers {
		report := wire.Report{Dispatcher: d.Name}
		sample := wire.Sample{Dispatcher: d.Name}
		for _, s := range d.Services {
			demand := wire.Demand{ServiceID: s.ServiceID, Bandwidth: 1e6, RequestRate: 20}
			report.Demands = append(report.Demands, demand)
			sample.Readings = append(sample.Readings, wire.Reading{
				ServiceID: s.ServiceID,
				Level:     "Initial",
				Usage:     record.Usage{Sent: 5e5, Offered: 20, Served: 20},
				Scores: []wire.ObjectiveScore{{
					Objective: config.Objective{Kind: config.BandwidthObjective, Level: "Initial"},
					Score:     record.Score{Good: 1e6, Events: 1e6},
				}},
			})
		}
		reportText, _ := json.Marshal(report)
		sampleText, _ := json.Marshal(sample)
		reports = append(reports, reportText)
		samples = append(samples, sampleText)
	}
	b.Run("cycle", func(b *testing.B) {
		var sent countingOutbox
		m := manager.New(deployment, &sent, discardLog)
		for b.Loop() {
			for _, text := range reports {
				var report wire.Report
				testkit.Check(b, json.Unmarshal(text, &report))
				report.Clock = time.Now().UnixNano()
				m.HandleReport(report)
			}
			m.Allocate(time.Now())
		}
		if sent.grants != 100*b.N {
			b.Errorf("%d cycles gave %d grants", b.N, sent.grants)
		}
	})
	b.Run("second", func(b *testing.B) {
		l, err := ledger.Create(b.TempDir())
		testkit.Check(b, err)
		defer l.Close()
		now := time.Now().Truncate(time.Second)
		setup := recorder.Setup{Ledger: l, SetOverrides: func(wire.Overrides) {}, Log: discardLog}
		r, err := recorder.New(setup, deployment, now)
		testkit.Check(b, err)
		for ; b.Loop(); now = now.Add(time.Second) {
			for _, text := range samples {
				var sample wire.Sample
				testkit.Check(b, json.Unmarshal(text, &sample))
				sample.Number = now.Unix()
				sample.Run = record.Run{Start: now, End: now.Add(time.Second)}
				r.Deliver(wire.Delivery{Spool: sample.Dispatcher, Samples: []wire.Sample{sample}})
			}
			r.Tick(now.Add(time.Second))
			testkit.Check(b, r.Flush())
		}
	})
}

package statement_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"example.com/esla/codegen"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/billing/statement"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

// BenchmarkPercentileStatement settles March for 1,000 contracts with a committed rate. In turn with that, it settles
// the same contracts without one, which needs only the ledger's daily sums.
func BenchmarkPercentileStatement(b *testing.B) {
	states := []string{busyMarch(b, `<CommittedRate Bandwidth="10 Mbit/s" Price="1.50"/>`), busyMarch(b, "")}
	first := calendar.Date{Year: 2027, Month: time.March, Day: 1}
	var spent [2]time.Duration
	for b.Loop() {
		for i, state := range states {
			start := time.Now()
			s, err := statement.Of(
				statement.Request{State: state, First: first, Last: first.Add(1, -1), Now: longAfter},
			)
			testkit.Check(b, err)
			if last := s.Accounts[999]; len(last.CommittedRates) != 1-i || last.Unmeasured > 0 || s.String() == "" {
				b.Fatalf("the last account is %+v", last)
			}
			spent[i] += time.Since(start)
		}
	}
	b.ReportMetric(spent[0].Seconds()/float64(b.N), "percentile-s")
	b.ReportMetric(spent[1].Seconds()/float64(b.N), "plain-s")
	b.ReportMetric(spent[0].Seconds()/spent[1].Seconds(), "percentile/plain")
}

// busyMarch returns a state folder in which 1,000 contracts have some terms, and were busy all through March.
func busyMarch(b *testing.B, terms string) string {
	files := map[string]string{"farm.xml": farm}
	layout := ""
	for i := range 1000 {
		name := fmt.Sprint("c", i)
		layout += "<SLA>" + name + ".xml</SLA>"
		files[name+".xml"] = fmt.Sprintf(`{contract %s 2027-01-01 -}<HTTPService Name="web">{at 127.0.0.1 %d}%s%s
			</HTTPService>{end}`, name, 10000+i, initial, terms)
	}
	files["layout.xml"] = `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr>` + layout + `</ND></Communications></DOC>`
	site, err := model.LoadSite(testkit.Folder(b, files))
	testkit.Check(b, err)
	state := b.TempDir()
	l, err := ledger.Create(state)
	testkit.Check(b, err)
	defer l.Close()
	march := record.Run{Start: in2027("03-01 00:00"), End: in2027("04-01 00:00")}
	services, err := l.Revise(march.Start, codegen.Plan(site, march.Start).Agreements(), "")
	testkit.Check(b, err)

	random := rand.New(rand.NewPCG(1, 1))
	for i, service := range services {
		batch := ledger.NewBatch(march.End.Add(time.Duration(i/100+i/999) * time.Hour))
		batch.Runs.Add(dispatcher, march)
		for at := march.Start.Unix(); at < march.End.Unix(); at += 300 {
			usage := record.Usage{Offered: 900, Served: 900, BytesOut: random.Int64N(1e9), BytesIn: random.Int64N(1e8)}
			if service.Billing.IsMetered() {
				batch.AddTraffic(service.ServiceID, record.Interval{Start: at, End: at + 300}, usage)
			}
			day := record.Period{Terms: service.ID, Start: at - at%86400, Day: at - at%86400}
			batch.Usage[day] = batch.Usage[day].Plus(usage, 1)
			objective := config.Objective{Kind: config.ThroughputObjective, Level: "Initial"}
			batch.Scores[record.ScoreKey{Period: day, Objective: objective}] = record.Score{Good: 1e6, Events: 1e6}
		}
		testkit.Check(b, l.Write(batch))
	}
	return state
}

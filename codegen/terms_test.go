package codegen_test

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/esla/codegen"
	"example.com/esla/internal/testkit"
)

// writeTermsSite writes a site whose one contract renews, and has billing months from the 15th. serviceTerms go into
// its one service, and contractTerms after that.
func writeTermsSite(t *testing.T, serviceTerms, contractTerms string) string {
	t.Helper()
	return testkit.Folder(t, map[string]string{
		"farm.xml": `<DOC><Communications><AggregateBandwidth>10 MB/s</AggregateBandwidth>
			<NetworkDispatchers><ND><NdAddr>127.0.2.1</NdAddr></ND></NetworkDispatchers></Communications>
			<Pools><Pool Name="web"><Server Address="127.0.0.1:9000"/></Pool></Pools></DOC>`,
		"layout.xml": `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr><SLA>a.xml</SLA></ND></Communications></DOC>`,
		"a.xml": `<ESLA><InformationSection><ContractName>Shop</ContractName><FormerName>Stall</FormerName>
			<Duration TimeZone="Europe/Berlin" BillingMonth="from-start-day">
			<StartDate>2026-03-15</StartDate><EndDate>2027-03-14</EndDate><Renewal For="1 year" Notice="3 months"/>
			</Duration></InformationSection>{parties}<ServicesSection>
			<HTTPService Name="web">{at 127.0.0.1 80}<Event Value="Initial"><ResourceList/></Event>` + serviceTerms +
			`</HTTPService></ServicesSection>` + contractTerms + `</ESLA>`,
	})
}

// writeSiteWithEveryTerm writes a site that has each term of billing.json, but for a negotiated price.
func writeSiteWithEveryTerm(t *testing.T) string {
	t.Helper()
	return writeTermsSite(t, `
		<MonthlyUptime Target="99.9%" Measure="bad-minutes" ShortestOutage="5 min" Cap="50%" Floor="1">
		<Steps After="1 h" Length="30 min" Credit="5%"/></MonthlyUptime>
		<Maintenance Days="Sun" From="02:00" To="04:00"/><Maintenance Date="2027-02-03" From="22:00" To="01:00"/>
		<TransferAllowance Included="1 TB" Direction="both" ThenBandwidth="10 Mbit/s"/>
		<CommittedRate Bandwidth="100 Mbit/s" Price="1.50"/>`, `
		<Price Currency="CHF" SetupFee="150" Discount="10%" Tax="8.1%" YearlyRise="3%">
		<Rates Every="month"><ServiceFee>25</ServiceFee><StorageRate Price="0.05" Per="1 GB"/></Rates></Price>
		<RequestAllowance Included="2000000" Rounding="up"><RequestBand Price="7"/></RequestAllowance>
		<Clause Title="Support">Within the hour.</Clause>`)
}

var (
	meteredClauses = strings.Fields("monthly-uptime shortest-outage uptime-credits maintenance " +
		"transfer-allowance request-allowance committed-rate lower-maximum")
	paperClauses = strings.Fields("signed-rates setup-fee discount tax yearly-rise billing-month renewal free-clauses")
)

// reportedClauses runs a request on the site with every term, and returns each target's clauses by name.
func reportedClauses(t *testing.T, request codegen.Request) map[string]map[string]codegen.Clause {
	t.Helper()
	request.Site = writeSiteWithEveryTerm(t)
	request.At = mondayNoon
	outcome, err := codegen.Generate(request)
	testkit.Check(t, err)
	if outcome.Refused {
		t.Fatalf("the site is refused: %+v", outcome.Report.Findings)
	}
	targets := map[string]map[string]codegen.Clause{}
	for _, target := range outcome.Targets {
		targets[target.Name] = map[string]codegen.Clause{}
		for _, clause := range target.Clauses {
			targets[target.Name][clause.Name] = clause
		}
	}
	return targets
}

func wantVerdict(t *testing.T, clauses map[string]codegen.Clause, verdict string, names ...string) {
	t.Helper()
	for _, name := range names {
		if got := clauses[name].Verdict; got != verdict {
			t.Errorf("the verdict on %s is %q, want %q", name, got, verdict)
		}
	}
}

func TestEveryTargetReportsEveryTerm(t *testing.T) {
	names := strings.Fields("enforcer haproxy inventory nginx openslo prometheus tc")
	targets := reportedClauses(t, codegen.Request{Out: t.TempDir(), Targets: names})
	for _, target := range names {
		for _, name := range slices.Concat(meteredClauses, paperClauses) {
			clause, reported := targets[target][name]
			if !reported || strings.Contains(clause.Note, "nothing like it") {
				t.Errorf("%s says nothing of %s", target, name)
			}
		}
	}
	wantVerdict(t, targets["enforcer"], "enforces", slices.Concat(meteredClauses, paperClauses[:7])...)
	wantVerdict(t, targets["enforcer"], "ignores", "free-clauses")
	for _, static := range []string{"haproxy", "nginx", "tc"} {
		wantVerdict(t, targets[static], "cannot", meteredClauses...)
		wantVerdict(t, targets[static], "ignores", paperClauses...)
	}
}

func TestATableThatDoesNotKnowTheTermsClaimsNothingFalse(t *testing.T) {
	templates := testkit.Folder(t, map[string]string{
		"list/clauses.part":     "*: states",
		"enforcer/clauses.part": "address, pool: enforces",
	})
	targets := reportedClauses(t, codegen.Request{Out: t.TempDir(), Templates: templates})
	if got := slices.Sorted(maps.Keys(targets)); !slices.Equal(got, []string{"enforcer", "list"}) {
		t.Fatalf("the targets are %q", got)
	}
	wantVerdict(t, targets["list"], "states", "address")
	wantVerdict(t, targets["list"], "cannot", meteredClauses...)
	wantVerdict(t, targets["list"], "ignores", paperClauses...)
	wantVerdict(t, targets["enforcer"], "enforces", meteredClauses...)
}

func TestTemplatesSeeTheTerms(t *testing.T) {
	templates := testkit.Folder(t, map[string]string{"terms/terms.txt.tmpl": `
		{{- range .Farm.Contracts}}{{.Renewal.For}}|{{.BillingDay}}|{{.Price.Currency}}|{{percent .Price.Tax}}|
		{{- range .Price.Rates.Rates}}{{.Of}} {{.Price}} {{.Per}}|{{ end }}{{range .Clauses}}{{.Text}}|{{ end }}
		{{- range .Services}}{{.MonthlyUptime.Credit}}|{{join "," .Maintenance}}|{{inBits .CommittedRate.Bandwidth}}
		{{- range .Allowances}}|{{.Of}} {{.Included}} {{.Pooled}}{{ end }}{{ end }}{{ end }}`})
	out := t.TempDir()
	reportedClauses(t, codegen.Request{Out: out, Templates: templates})
	want := "1 year|15|CHF|8.1%|storage 0.05 1 GB|Within the hour.|" +
		"5% for each 30 min of downtime beyond the first 1 h, up to 50%, and no credit of 1 or less|" +
		"Sun 02:00-04:00 Europe/Berlin,2027-02-03 22:00-01:00 Europe/Berlin|100 Mbit/s|" +
		"both 1000000000000 false|requests 2000000 true"
	if got := readFile(t, filepath.Join(out, "terms.txt")); got != want {
		t.Errorf("the template gives\n%s, want\n%s", got, want)
	}
}

func TestTheInventoryListsMaintenanceAllowancesAndRenewal(t *testing.T) {
	plan := readFile(t, filepath.Join(generate(t, writeSiteWithEveryTerm(t), "inventory"), "inventory.md"))
	for _, want := range []string{
		"| Shop | web | 99.9% | Sun 02:00-04:00 Europe/Berlin; 2027-02-03 22:00-01:00 Europe/Berlin | " +
			"1 TB in and out, then at most 10 Mbit/s; 2000000 requests (pooled) | 100 Mbit/s |",
		"| 2026-03-15 | 2027-03-14, then renews for 1 year |",
	} {
		if !strings.Contains(plan, want) {
			t.Errorf("the plan lacks %q:\n%s", want, plan)
		}
	}
}

package validator_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/testkit"
	"example.com/esla/model"
	"example.com/esla/validator"
)

// validatePool validates a site with one pool of 100/s and one web site, and returns its findings as text.
func validatePool(t *testing.T, poolAttributes, servers, service string) string {
	t.Helper()
	site, err := model.LoadSite(testkit.Folder(t, map[string]string{
		"farm.xml": `<DOC><Communications><AggregateBandwidth>1 MB/s</AggregateBandwidth>
			<NetworkDispatchers><ND><NdAddr>127.0.2.1</NdAddr></ND></NetworkDispatchers></Communications>
			<Pools><Pool Name="web" Throughput="100/s" ` + poolAttributes + `>` + servers + `</Pool></Pools></DOC>`,
		"layout.xml": `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr><SLA>a.xml</SLA></ND></Communications></DOC>`,
		"a.xml":      `{contract A}<HTTPService Name="web">{at 127.0.0.1 80}` + service + `</HTTPService>{end}`,
	}))
	testkit.Check(t, err)
	var text strings.Builder
	for _, f := range validator.Validate(site, time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)).Findings {
		fmt.Fprintln(&text, f.Rule, f.Message, f.Details, f.Fix)
	}
	return text.String()
}

// wantFinding checks that findings include some words, or that there are none if the words are empty.
func wantFinding(t *testing.T, findings, words string) {
	t.Helper()
	if words == "" && findings != "" || !strings.Contains(findings, words) {
		t.Errorf("want %q, got:\n%s", words, findings)
	}
}

func TestResponseObjectiveFollowsThePoolsDiscipline(t *testing.T) {
	const (
		sharing  = `Discipline="processor-sharing"`
		wide     = `<Server Address="127.0.0.1:9000" Concurrency="500"/>`
		single   = `<Server Address="127.0.0.1:9000" Concurrency="1"/>`
		unstated = `<Server Address="127.0.0.1:9000"/>`
		standby  = `<Server Address="127.0.0.1:9001" Concurrency="1" Standby="yes"/>`
	)
	check := func(pool, servers string, rate, weight int, objective, want string) {
		t.Helper()
		service := fmt.Sprintf(`<BenchmarkValue Name="b">%d</BenchmarkValue>
			<Event Value="Initial"><ResourceList>{throughput %d}</ResourceList></Event>
			<Class Name="all"><ResponseTime %s/></Class>`, weight, rate, objective)
		wantFinding(t, validatePool(t, pool, servers, service), want)
	}

	// One sharing server answers in 1/(100-20) s. As 500 slots, it would take 5 s for a request.
	check(sharing, wide, 20, 100, `Within="13 ms"`, "")
	check(sharing, wide, 20, 100, `Within="12 ms"`, "the mean would be 12.5 ms")
	check("", wide, 20, 100, `Within="2 s"`, "the mean would be 5 s")
	check("", unstated, 20, 100, `Within="13 ms"`, "")
	check("", unstated, 20, 100, `Within="12 ms"`, "the mean would be 12.5 ms")
	check("", unstated, 20, 100, `Within="12 ms"`, "response-estimate")
	check(sharing, wide, 20, 100, `Within="12 ms"`, "response-objective")

	// At 80/s, first-come answers 1-exp(-2) within 100 ms. The Markov chain of a sharing server gives 86.18%.
	check("", single, 80, 100, `Within="100 ms" Percentile="86.3%"`, "")
	check(sharing, wide, 80, 100, `Within="100 ms" Percentile="86.3%"`, "86.1% would be")

	// The server can serve 25/s of weight 400, so at 20/s it answers in 1/(25-20) s.
	check("", single, 20, 400, `Within="201 ms"`, "")
	check("", single, 20, 400, `Within="199 ms"`, "the mean would be 200 ms")

	// At 30/s the standby rests, and the other server answers in 1/(50-30) s. As M/M/2 they would take 22 ms.
	check("", single+standby, 30, 100, `Within="51 ms"`, "")
	check("", single+standby, 30, 100, `Within="30 ms"`, "the mean would be 50 ms")
	check("", single+standby, 30, 100, `Within="30 ms"`, "2 servers like these would do, with none of them on standby")
	check("", single+standby, 30, 100, `Within="30 ms"`, "response-estimate")
	check("", single+standby, 30, 100, `Within="21 ms"`, "response-objective")
	// At 60/s the standby is in use, and M/M/2 answers in 20 ms/(1-0.6²).
	check("", single+standby, 60, 100, `Within="32 ms"`, "")
	check("", single+standby, 60, 100, `Within="31 ms"`, "the mean would be 31.3 ms")
}

// An idle server of 10 ms answers 90% within 10 ms × ln 10 = 23 ms. Chebyshev's bound needs 10 ms × (1+√10) = 42 ms.
func TestStaticSurgePolicyIsCheckedByTheBoundThatPlansIt(t *testing.T) {
	const server = `<Server Address="127.0.0.1:9000" Concurrency="1"/>`
	surge := func(within string) string {
		return `<Event Value="Initial"><ResourceList><Surge Normal="5/s" Limit="9/s" Within="` + within +
			`" Percentile="90%" Penalty="1" Reward="1"/></ResourceList></Event>`
	}
	wantFinding(t, validatePool(t, `SurgePolicy="static"`, server, surge("30 ms")), "")
	wantFinding(t, validatePool(t, `SurgePolicy="static"`, server, surge("20 ms")), "cannot promise 90% within 20 ms")
	wantFinding(t, validatePool(t, `SurgePolicy="chebyshev"`, server, surge("30 ms")), "cannot promise 90% within 30")
}

package codegen_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"example.com/esla/internal/testkit"
)

// alertTest is a promtool unit test, in which each series rises by its step every 10 s. The guarantee's
// samples score 1 for five minutes and then 0.9, against a limit of 0.95. The mean response is 0.3 s,
// against a limit of 0.2 s. The reliability is 0.9, which is exactly what is promised.
const alertTest = `
rule_files: [prometheus-rules.yaml]
evaluation_interval: 10s
tests:
- interval: 10s
  input_series:
  - {series: 'esla_sent_bytes_total', values: 0+0x60}
  - {series: 'esla_objective_events_total{OURS,level=QUOTED,objective="bandwidth",dispatcher="a"}', values: 0+5x60}
  - {series: 'esla_objective_good_total{OURS,level=QUOTED,objective="bandwidth",dispatcher="a"}', values: 0+5x30 154.5+4.5x29}
  - {series: 'esla_objective_events_total{OURS,class="all",objective="reliability"}', values: 0+70x60}
  - {series: 'esla_objective_good_total{OURS,class="all",objective="reliability"}', values: 0+63x60}
  - {series: 'esla_requests_total{OURS,class="all",outcome="served"}', values: 0+0x30 0+10x29}
  - {series: 'esla_response_seconds_total{OURS,class="all"}', values: 0+0x30 0+3x29}
  alert_rule_test:
  - {eval_time: 5m, alertname: EslaObjectiveMissed, exp_alerts: []}
  - {eval_time: 10m, alertname: EslaNotMeasured, exp_alerts: []}
  - {eval_time: 30m, alertname: EslaNotMeasured, exp_alerts: [{exp_labels: {severity: page}, exp_annotations: {summary: "No enforcer is scraped, so a broken promise would raise no alert."}}]}
  - eval_time: 10m
    alertname: EslaObjectiveMissed
    exp_alerts:
    - exp_labels: {contract: NAME, service: web, level: NAME, objective: bandwidth, promise: FIRST, severity: page}
      exp_annotations: {summary: "BARE / web is at 90%, and is promised 95%: 1 MB/s guaranteed"}
    - exp_labels: {contract: NAME, service: web, class: all, objective: response, promise: SECOND, severity: page}
      exp_annotations: {summary: "BARE / web is at 300ms, and is promised: answered within 200 ms on average"}
`

func TestPromtoolChecksTheRulesAndFiresTheirAlerts(t *testing.T) {
	web := strings.Replace(serviceXML("HTTPService", "web", "127.0.0.1 80", "", "{bandwidth 1 MB/s}"), "</Event>",
		`</Event><Class Name="all"><ResponseTime Within="200 ms"/><Reliability>90%</Reliability></Class>`, 1)
	out := generate(t, writeSite(t, "", web), "prometheus", "severity=page")
	encoded, _ := json.Marshal(strings.Replace(trickyName, "\n", " ", 1)) // a name's newline is read as a space
	name := string(encoded)
	quoted := strings.ReplaceAll(string(encoded), "'", "''")
	rules := readFile(t, filepath.Join(out, "prometheus-rules.yaml"))
	ids := regexp.MustCompile(`labels: \{promise: (.*)\}`).FindAllStringSubmatch(rules, 2)
	test := strings.NewReplacer(
		"FIRST", ids[0][1],
		"SECOND", ids[1][1],
		"OURS", `service="web",contract=`+quoted,
		"QUOTED", quoted,
		"NAME", name,
		"BARE", name[1:len(name)-1],
	).Replace(alertTest)
	testkit.Check(t, os.WriteFile(filepath.Join(out, "test.yaml"), []byte(test), 0o644))
	testkit.Run(t, "promtool", "test", "rules", filepath.Join(out, "test.yaml"))

	for _, out := range []string{out, generate(t, "../samples/classes", "prometheus"), generate(t, "../samples/time-zones", "prometheus")} {
		testkit.Run(t, "promtool", "check", "rules", "--lint-fatal", filepath.Join(out, "prometheus-rules.yaml"))
	}
}

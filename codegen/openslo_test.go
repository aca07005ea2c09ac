package codegen_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/esla/internal/testkit"
)

// uptimeObjects returns the indicator and the objective of monthly uptime, for the site of writeTermsSite with some
// terms in its service.
func uptimeObjects(t *testing.T, terms string) (indicator, objective object) {
	t.Helper()
	objects := readObjects(t, generate(t, writeTermsSite(t, terms, `<Price Monthly="10" Currency="EUR"/>`), "openslo"))
	if len(objects) != 3 {
		t.Fatalf("want a service, an indicator and an objective, got %+v", objects)
	}
	return objects[1], objects[2]
}

func TestMonthlyUptimeIsACalendarObjectiveWithTheMethodOfItsMeasure(t *testing.T) {
	methods := map[string]string{
		`Measure="time"`: "RatioTimeslices of 1m, each good from 0",
		`Measure="error-rate" ErrorInterval="1 h"`: "RatioTimeslices of 60m, each good from 0",
		`Measure="bad-minutes"`:                    "Timeslices of 1m, each good from 1",
	}
	for measure, want := range methods {
		_, slo := uptimeObjects(t, `<MonthlyUptime Target="99.9%" `+measure+`/>`)
		objective := slo.Spec.Objectives[0]
		got := fmt.Sprintf("%s of %s, each good from %v",
			slo.Spec.BudgetingMethod, objective.TimeSliceWindow, objective.TimeSliceTarget)
		if got != want || objective.Target != 0.999 {
			t.Errorf("%s gives %s and a target of %v, want %s", measure, got, objective.Target, want)
		}
		window := slo.Spec.TimeWindow[0]
		if window.Duration != "1M" || window.IsRolling ||
			window.Calendar.StartTime != "2026-03-15 00:00:00" || window.Calendar.TimeZone != "Europe/Berlin" {
			t.Errorf("the window is %+v, from %+v", window, window.Calendar)
		}
	}
}

// uptimeSeries has a sample every 10 s, for a promtool test. The service passes through these states, five minutes of
// each: idle; 600 requests a minute, of which 20% fail; the same with 10%; 60 a minute, all failing; its server down;
// down in maintenance; and then no metrics at all.
const uptimeSeries = `
  - {series: 'esla_server{pool="web",state="in use"}', values: 1+0x120 stale}
  - {series: 'esla_server{pool="web",state="down"}', values: _x121 1+0x59 stale}
  - {series: 'esla_maintenance{contract="Shop",service="web"}', values: 0+0x150 1+0x29 stale}
  - {series: 'esla_requests_total{contract="Shop",service="web"}', values: 0+0x30 100+100x59 6010+10x29 6300+0x59}
  - series: 'esla_request_errors_total{contract="Shop",service="web"}'
    values: 0+0x30 20+20x29 610+10x29 910+10x29 1200+0x59
`

func TestTheUptimeIndicatorsGiveEachSliceItsShare(t *testing.T) {
	const sunday = `<Maintenance Days="Sun" From="02:00" To="04:00"/>`
	// Each list has the indicator's value late in each state of uptimeSeries. A dash is no value.
	wants := map[string]string{
		`Measure="time"`: "1 1 1 1 0 1 0",
		`Measure="time" InMaintenance="excluded"`:     "1 1 1 1 0 - 0",
		`Measure="error-rate" ErrorInterval="1 min"`:  "1 0.8 0.9 0 0 1 0",
		`Measure="bad-minutes" MinimumRequests="100"`: "1 0 1 1 0 1 0",
		`Measure="bad-minutes" ErrorShare="20%"`:      "1 1 1 0 0 1 0",
	}
	test := "evaluation_interval: 10s\ntests:\n- interval: 10s\n  input_series:" + uptimeSeries
	test += "  promql_expr_test:\n"
	for settings, values := range wants {
		indicator, _ := uptimeObjects(t, `<MonthlyUptime Target="99.9%" `+settings+`/>`+sunday)
		query, _ := json.Marshal("round(" + indicator.query() + ", 0.001)")
		for state, value := range strings.Fields(values) {
			samples := "[{labels: '{}', value: " + value + "}]"
			if value == "-" {
				samples = "[]"
			}
			test += fmt.Sprintf("  - {expr: %s, eval_time: %dm, exp_samples: %s}\n", query, 5*state+4, samples)
		}
	}
	file := filepath.Join(t.TempDir(), "test.yaml")
	testkit.Check(t, os.WriteFile(file, []byte(test), 0o644))
	testkit.Run(t, "promtool", "test", "rules", file)
}

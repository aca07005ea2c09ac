package admin

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/terminal"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/quantity"
)

// RoundToSignificant keeps three figures of a measurement.
func RoundToSignificant(value float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 3, 64), 64)
	return rounded
}

func figure(value float64) string { return strconv.FormatFloat(RoundToSignificant(value), 'f', -1, 64) }

func bandwidth(bytes float64) string { return quantity.Bandwidth(RoundToSignificant(bytes)).String() }

func (r Rates) cells(format func(float64) string) []string {
	if r == (Rates{}) {
		return []string{"", ""}
	}
	return []string{format(r.Promised), format(r.Delivered) + " of " + format(r.Demanded)}
}

// String gives it for a terminal.
func (s Status) String() string {
	role := map[Role]string{WholeFarm: "Running", ActiveManager: "The active manager", StandbyManager: "A standby manager", OneDispatcher: "A dispatcher"}[s.Role]
	lines := []string{fmt.Sprintf("%s for %s, at generation %s.", role, quantity.FormatDuration(s.Now.Sub(s.Started)), s.Generation)}
	say := func(text string) { lines = append(lines, terminal.Printable(text)) }
	table := func(align string, rows [][]string) {
		if len(rows) > 1 {
			lines = append(append(lines, ""), terminal.Table(align, rows)...)
		}
	}
	if s.Active != "" {
		say("The active one is " + s.Active + ".")
	}
	if s.Spooled > 3*len(s.Dispatchers) {
		say(spelling.Count(s.Spooled, "sample") + " wait for the manager.")
	}
	for _, alarm := range s.Alarms {
		say("alarm: " + alarm)
	}
	if s.Outbox > 0 {
		say("The outbox has " + spelling.Count(s.Outbox, "report") + ".")
	}
	rows := [][]string{{"SERVICE", "LEVEL", "BANDWIDTH: PROMISED", "DELIVERED", "REQUESTS: PROMISED", "SERVED", "AVAILABILITY", "VIOLATIONS"}}
	for _, service := range s.Services {
		level := cmp.Or(service.Level, "(none)") + map[record.Cause]string{record.ByOperator: " (operator)", record.ByConstraint: " (condition)"}[service.Cause]
		if service.Cause == record.ByTerm {
			level = "(out of term)"
		}
		row := append([]string{service.String(), level}, service.Bandwidth.cells(bandwidth)...)
		row = append(row, service.Throughput.cells(func(rate float64) string { return figure(rate) + "/s" })...)
		rows = append(rows, append(row, record.FormatValue("", service.Availability), strconv.Itoa(service.Violating)))
	}
	table("llrrrrrr", rows)
	rows = [][]string{{"DISPATCHER", "BUDGET", "LIMIT", "FROM", "GENERATION"}}
	for _, d := range s.Dispatchers {
		from := map[bool]string{true: "a lease", false: "its fallback"}[d.Leased]
		rows = append(rows, []string{d.Name, bandwidth(float64(d.Budget)), quantity.Bandwidth(d.Limit).String(), from, d.Generation + map[bool]string{true: " (stale)"}[d.Stale]})
	}
	table("lrrll", rows)
	rows = [][]string{{"POOL", "SERVER", "STATE", "BUSY", "SLOTS"}}
	for _, pool := range s.Pools {
		for _, server := range pool.Servers {
			rows = append(rows, []string{pool.Name, server.Address, server.State, fmt.Sprintf("%.1f", server.Busy), map[bool]string{true: strconv.Itoa(server.Slots)}[server.Slots > 0]})
		}
	}
	table("lllrr", rows)
	say("")
	for _, v := range s.Violations {
		if v.Open {
			say(fmt.Sprintf("violation by the %s since %s: %s, %s", v.Party, v.Start.Format(time.RFC3339), v.ServiceID, v.Words))
		}
	}
	for _, o := range s.Overrides {
		say("override since " + o.At.Format(time.RFC3339) + ": " + o.Describe())
	}
	return strings.TrimSpace(strings.Join(lines, "\n")) + "\n"
}

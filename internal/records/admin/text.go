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

// RoundToSignificant rounds a measurement to three significant figures.
func RoundToSignificant(value float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 3, 64), 64)
	return rounded
}

func formatRate(rate float64) string {
	return strconv.FormatFloat(RoundToSignificant(rate), 'f', -1, 64) + "/s"
}

func formatBandwidth(bytes float64) string {
	return quantity.Bandwidth(RoundToSignificant(bytes)).String()
}

// cells returns two table cells: the promised rate, and the delivered rate out of the demand.
func (r Rates) cells(format func(float64) string) []string {
	if r == (Rates{}) {
		return []string{"", ""}
	}
	return []string{format(r.Promised), format(r.Delivered) + " of " + format(r.Demanded)}
}

var roleTitles = map[Role]string{
	WholeFarm:      "Running",
	ActiveManager:  "The active manager",
	StandbyManager: "A standby manager",
	OneDispatcher:  "A dispatcher",
}

// String formats the status for a terminal.
func (s Status) String() string {
	uptime := quantity.FormatDuration(s.Now.Sub(s.Started))
	lines := []string{fmt.Sprintf("%s for %s, at generation %s.", roleTitles[s.Role], uptime, s.Generation)}
	addLine := func(text string) { lines = append(lines, terminal.Printable(text)) }
	addTable := func(align string, rows [][]string) {
		if len(rows) > 1 {
			lines = append(lines, "")
			lines = append(lines, terminal.Table(align, rows)...)
		}
	}
	if s.Active != "" {
		addLine("The active one is " + s.Active + ".")
	}
	if s.Spooled > 3*len(s.Dispatchers) { // A few samples for each dispatcher are always in flight.
		addLine(spelling.Count(s.Spooled, "sample") + " wait for the manager.")
	}
	for _, alarm := range s.Alarms {
		addLine("alarm: " + alarm)
	}
	if s.Outbox > 0 {
		addLine("The outbox has " + spelling.Count(s.Outbox, "report") + ".")
	}
	addTable("llrrrrrr", serviceRows(s.Services))
	addTable("lrrl", allowanceRows(s.Services))
	addTable("lrrll", dispatcherRows(s.Dispatchers))
	addTable("lllrr", serverRows(s.Pools))
	addLine("")
	for _, service := range s.Services {
		if service.Maintenance {
			addLine("maintenance: " + service.String() + ", whose promises are suspended")
		}
	}
	for _, v := range s.Violations {
		if v.Open {
			since := v.Start.Format(time.RFC3339)
			addLine(fmt.Sprintf("violation by the %s since %s: %s, %s", v.Party, since, v.ServiceID, v.Description))
		}
	}
	for _, o := range s.Overrides {
		addLine("override since " + o.At.Format(time.RFC3339) + ": " + o.Describe())
	}
	return strings.TrimSpace(strings.Join(lines, "\n")) + "\n"
}

func serviceRows(services []Service) [][]string {
	rows := [][]string{{
		"SERVICE", "LEVEL", "BANDWIDTH: PROMISED", "DELIVERED", "REQUESTS: PROMISED", "SERVED",
		"AVAILABILITY", "VIOLATIONS",
	}}
	for _, service := range services {
		row := []string{service.String(), levelCell(service)}
		row = append(row, service.Bandwidth.cells(formatBandwidth)...)
		row = append(row, service.Throughput.cells(formatRate)...)
		row = append(row, record.FormatValue("", service.Availability), strconv.Itoa(service.Violating))
		rows = append(rows, row)
	}
	return rows
}

func levelCell(service Service) string {
	level := cmp.Or(service.Level, "(none)")
	switch service.Cause {
	case record.ByTerm:
		return "(out of term)"
	case record.ByOperator:
		return level + " (operator)"
	case record.ByConstraint:
		return level + " (condition)"
	default:
		return level
	}
}

func dispatcherRows(dispatchers []Dispatcher) [][]string {
	rows := [][]string{{"DISPATCHER", "BUDGET", "LIMIT", "FROM", "GENERATION"}}
	for _, d := range dispatchers {
		source := "its fallback"
		if d.Leased {
			source = "a lease"
		}
		generation := d.Generation
		if d.Stale {
			generation += " (stale)"
		}
		budget := formatBandwidth(float64(d.Budget))
		rows = append(rows, []string{d.Name, budget, quantity.Bandwidth(d.Limit).String(), source, generation})
	}
	return rows
}

func serverRows(pools []Pool) [][]string {
	rows := [][]string{{"POOL", "SERVER", "STATE", "BUSY", "SLOTS"}}
	for _, pool := range pools {
		for _, server := range pool.Servers {
			var slots string
			if server.Slots > 0 {
				slots = strconv.Itoa(server.Slots)
			}
			busy := fmt.Sprintf("%.1f", server.Busy)
			rows = append(rows, []string{pool.Name, server.Address, server.State, busy, slots})
		}
	}
	return rows
}

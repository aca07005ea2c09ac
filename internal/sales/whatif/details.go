package whatif

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/simulate"
)

// detailTables returns the tables for one outcome that have anything to show.
func (r *Report) detailTables(o Outcome) []*table {
	tables := []*table{requestTable(o), r.promiseTable(o), r.violationTable(o), levelTable(o), moneyTable(o)}
	return slices.DeleteFunc(tables, func(t *table) bool { return t == nil })
}

func requestTable(o Outcome) *table {
	t := newTable(1, "Requests", "Served/s", "Refused/s", "Capped/s", "Failed/s", "Mean response", "95% within")
	add := func(name string, r simulate.Requests) {
		t.addRow(name, formatNumber(r.Served), formatNumber(r.Refused), formatNumber(r.Capped), formatNumber(r.Failed),
			formatSeconds(r.MeanResponse), formatSeconds(r.Response95))
	}
	for _, s := range o.Services {
		add(s.String(), s.Requests)
		if len(s.Classes) < 2 {
			continue
		}
		for _, class := range s.Classes {
			add("  "+cmp.Or(class.Name, "(no class)"), class.Requests)
		}
	}
	return t.trimmed()
}

func (r *Report) promiseTable(o Outcome) *table {
	t := newTable(2, "Promises", "", "Promised", "Achieved", "Kept in")
	for _, s := range o.Services {
		for _, p := range s.Promises {
			promised := strconv.FormatFloat(100*p.Target, 'g', 8, 64) + "%"
			achieved := cmp.Or(formatPercent(p.Achieved), "0%")
			if p.Unit() == config.UnitSeconds {
				promised = formatExactSeconds(p.Target)
				achieved = cmp.Or(formatSeconds(p.Achieved), "0 s")
			}
			kept := r.formatRuns(p.Kept)
			if p.Priced() {
				promised = "at a price"
				kept = ""
			}
			t.addRow(s.String(), objectiveLabel(p.Objective), promised, achieved, kept)
		}
	}
	return t.trimmed()
}

func (r *Report) violationTable(o Outcome) *table {
	t := newTable(3, "Violations", "", "By the", "Found in", "Count/run", "Time/run")
	for _, s := range o.Services {
		for _, v := range s.Violations {
			t.addRow(s.String(), objectiveLabel(v.Objective), v.Party,
				r.formatRuns(v.Runs), formatNumber(v.Count), cmp.Or(formatSeconds(v.Seconds), "0 s"))
		}
	}
	return t.trimmed()
}

// levelTable leaves out the services that stayed at one level for all the measured time.
func levelTable(o Outcome) *table {
	t := newTable(2, "Levels", "", "In force")
	for _, s := range o.Services {
		for _, level := range s.Levels {
			if level.Share.Mean < 1 {
				t.addRow(s.String(), level.Name, formatPercent(level.Share))
			}
		}
	}
	return t.trimmed()
}

func moneyTable(o Outcome) *table {
	t := newTable(1, "Money", "Sessions/s", "Earned/s", "Penalties/s", "Net/s")
	for _, s := range o.Services {
		if s.Earned.Mean != 0 || s.Penalties.Mean != 0 {
			t.addRow(s.String(),
				formatNumber(s.Sessions), formatNumber(s.Earned), formatNumber(s.Penalties), formatNumber(s.Net))
		}
	}
	return t.trimmed()
}

func objectiveLabel(o config.Objective) string {
	return fmt.Sprintf("%s (%s)", o.Kind, cmp.Or(o.Class, o.Level, "all"))
}

// formatRuns formats a share of the runs as a count.
func (r *Report) formatRuns(share float64) string {
	return fmt.Sprintf("%.0f of %d runs", share*float64(r.Runs), r.Runs)
}

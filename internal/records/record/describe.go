package record

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/model/quantity"
)

// ObjectiveName says in a few words what an objective is.
func ObjectiveName(o config.Objective) string {
	name := o.Words()
	if of := cmp.Or(o.Class, o.Level); of != "" {
		name += " (" + of + ")"
	}
	return name
}

// FormatValue gives a target, or what was achieved, in an objective's own unit. It rounds
// toward what is worse, so that a miss never reads as the target.
func FormatValue(kind string, value float64) string {
	objective := config.Objective{Kind: kind}
	switch objective.Unit() {
	case config.UnitSeconds:
		return quantity.FormatDuration(time.Duration(math.Ceil(value*1e4-1e-6)) * 100 * time.Microsecond)
	case config.UnitRate:
		return strconv.FormatFloat(math.Ceil(value*100-1e-6)/100, 'f', -1, 64) + "/s"
	}
	return strconv.FormatFloat(math.Floor(value*1e6+1e-6)/1e4, 'f', -1, 64) + "%"
}

// Describe says what was promised, and how bad it got.
func (v Violation) Describe() string {
	return fmt.Sprintf("%s: %s against %s", ObjectiveName(v.Objective), FormatValue(v.Kind, v.Worst), FormatValue(v.Kind, v.Target))
}

// String names it.
func (s Subject) String() string {
	switch s.Kind {
	case Share:
		return "the share of " + s.ServiceID.String() + " / " + cmp.Or(s.Class, "(no class)")
	case Weight:
		return "the weight of " + s.Server + " in " + s.Pool
	}
	return "the budget of " + s.Dispatcher
}

// Describe says what it changed to, and why.
func (c LevelChange) Describe() string {
	switch {
	case c.Cause == ByTerm:
		return "the contract is not in force"
	case c.Level == "":
		return "no level is in force"
	}
	return "now at the level “" + c.Level + "”, " + map[Cause]string{ByCalendar: "by the calendar", ByConstraint: "by its conditions", ByOperator: "by an operator"}[c.Cause]
}

// Describe says what was done.
func (o Override) Describe() string {
	done := "set to " + o.Value
	if o.Value == "" {
		done = "released"
	}
	if o.From != "" {
		done += ", from " + o.From
	}
	return o.String() + " " + done
}

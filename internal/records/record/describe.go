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

// ObjectiveName returns an objective's name for a reader, such as "response time (checkout)".
func ObjectiveName(o config.Objective) string {
	owner := cmp.Or(o.Class, o.Level)
	if owner == "" {
		return o.Words()
	}
	return o.Words() + " (" + owner + ")"
}

// FormatValue formats a target or a measured value in the unit of a kind of objective. It rounds toward
// the worse value, so that a miss never looks equal to its target.
func FormatValue(kind string, value float64) string {
	// epsilon stops a floating-point error from rounding an exact value a whole step.
	const epsilon = 1e-6
	objective := config.Objective{Kind: kind}
	switch objective.Unit() {
	case config.UnitSeconds:
		steps := math.Ceil(value*1e4 - epsilon)
		return quantity.FormatDuration(time.Duration(steps) * 100 * time.Microsecond)
	case config.UnitRate:
		rate := max(math.Ceil(value*100-epsilon)/100, 0) // max turns -0 into 0
		return strconv.FormatFloat(rate, 'f', -1, 64) + "/s"
	default:
		percent := math.Floor(value*1e6+epsilon) / 1e4
		return strconv.FormatFloat(percent, 'f', -1, 64) + "%"
	}
}

// Describe returns the violated objective, with its worst value and its target.
func (v Violation) Describe() string {
	worst := FormatValue(v.Kind, v.Worst)
	target := FormatValue(v.Kind, v.Target)
	return fmt.Sprintf("%s: %s against %s", ObjectiveName(v.Objective), worst, target)
}

// String names the setting that an override applies to, such as "the budget of 192.0.2.1".
func (s Subject) String() string {
	switch s.Kind {
	case Share:
		return "the share of " + s.ServiceID.String() + " / " + cmp.Or(s.Class, "(no class)")
	case Weight:
		return "the weight of " + s.Server + " in " + s.Pool
	}
	return "the budget of " + s.Dispatcher
}

// Describe returns the level that the service changed to, and the cause of the change.
func (c LevelChange) Describe() string {
	switch {
	case c.Cause == ByTerm:
		return "the contract is not in force"
	case c.Level == "":
		return "no level is in force"
	}
	var cause string
	switch c.Cause {
	case ByCalendar:
		cause = "by the calendar"
	case ByConstraint:
		cause = "by its conditions"
	case ByOperator:
		cause = "by an operator"
	}
	return "now at the level “" + c.Level + "”, " + cause
}

// Describe returns the setting that the operator overrode or released, with its new value.
func (o Override) Describe() string {
	action := "set to " + o.Value
	if o.Value == "" {
		action = "released"
	}
	if o.From != "" {
		action += ", from " + o.From
	}
	return o.String() + " " + action
}

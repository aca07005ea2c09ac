package statement

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/quantity"
	"example.com/esla/validator"
)

// Proposal suggests a new value for one term of a level, for the parties to renegotiate.
type Proposal struct {
	Level string `json:"level"`
	// Term is the name of the term's element in the contract.
	Term     string `json:"term"`
	Now      string `json:"now"`
	Proposed string `json:"proposed"`
	Why      string `json:"why"`
}

// The reasons that proposals give.
const (
	typicalDelivery = "that is what was delivered in a typical violation"
	belowOverload   = "that is a fifth below the load at which answers were typically late or lost"
	typicalLoad     = "that is the load in a typical violation"
)

// proposeLowerBandwidth proposes to guarantee the bandwidth that the provider did deliver. It returns nil
// if none of the violations is of bandwidth. A lower guarantee always fits the farm.
func (v *version) proposeLowerBandwidth(level string, violations []record.Violation) []Proposal {
	share, ok := medianWorst(violations, config.BandwidthObjective)
	if !ok {
		return nil
	}
	current := v.Levels[v.Index(level)].Guarantee
	proposed := roundToTwoDigits(share*float64(current), math.Floor)
	inBits := v.Rates != nil && v.Rates.InBits
	return []Proposal{{
		Level:    level,
		Term:     "GuaranteedBandwidth",
		Now:      validator.Bandwidth.Format(int64(current), inBits),
		Proposed: validator.Bandwidth.Format(int64(proposed), inBits),
		Why:      typicalDelivery,
	}}
}

// proposeLowerThroughput proposes to guarantee the throughput that the provider could sustain.
// It returns nil if the violations do not point to a lower guarantee.
func (v *version) proposeLowerThroughput(level string, violations []record.Violation) []Proposal {
	current := v.Requests.Level(level).Guarantee
	perSecond, why, ok := v.sustainableRate(current, violations)
	if !ok {
		return nil
	}
	proposed := roundThroughput(perSecond, math.Floor)
	if proposed >= current {
		return nil
	}
	return []Proposal{{
		Level:    level,
		Term:     "GuaranteedThroughput",
		Now:      current.String(),
		Proposed: proposed.String(),
		Why:      why,
	}}
}

// sustainableRate estimates the requests per second that the provider can serve, and says how it got there.
// If the guarantee itself was violated, the estimate is what was delivered. Otherwise it is a margin below
// the load at which the objectives that depend on load were missed.
func (v *version) sustainableRate(
	guarantee quantity.Throughput, violations []record.Violation,
) (perSecond float64, why string, ok bool) {
	if share, ok := medianWorst(violations, config.ThroughputObjective); ok {
		return share * guarantee.PerSecond(), typicalDelivery, true
	}
	var loads []float64
	for _, violation := range violations {
		if v.Promise(violation.Objective).Excusable && violation.Load > 0 {
			loads = append(loads, violation.Load)
		}
	}
	const margin = 0.8
	load, ok := median(loads)
	return margin * load, belowOverload, ok
}

// proposeHigherThroughput proposes a guarantee and a maximum that cover the load that the customer did send.
// The guarantee goes only as high as the site has room for.
func (v *version) proposeHigherThroughput(level string, violations []record.Violation, site *siteCapacity) []Proposal {
	var loads []float64
	for _, violation := range violations {
		loads = append(loads, violation.Load)
	}
	load, _ := median(loads)
	needed := roundThroughput(load, math.Ceil)
	terms := v.Requests.Level(level)
	var proposals []Proposal
	if needed > terms.Guarantee {
		proposals = append(proposals, v.proposeHigherGuarantee(level, needed, site))
	}
	if terms.Maximum != nil && needed > *terms.Maximum {
		proposals = append(proposals, Proposal{
			Level:    level,
			Term:     "MaximumThroughput",
			Now:      terms.Maximum.String(),
			Proposed: needed.String(),
			Why:      typicalLoad,
		})
	}
	return proposals
}

func (v *version) proposeHigherGuarantee(level string, needed quantity.Throughput, site *siteCapacity) Proposal {
	current := v.Requests.Level(level).Guarantee
	proposal := Proposal{Level: level, Term: "GuaranteedThroughput", Now: current.String(), Proposed: needed.String()}
	room, err := site.maxThroughput(v.ServiceID, level)
	switch {
	case err != nil:
		proposal.Why = typicalLoad + ", but whether the farm can carry it is not known: " + err.Error()
	case room < needed:
		proposal.Proposed = max(roundThroughput(room.PerSecond(), math.Floor), current).String()
		proposal.Why = fmt.Sprintf("the load in a typical violation is %s, but the farm can carry no more than this",
			needed)
	default:
		proposal.Why = typicalLoad + ", and the farm can carry it"
	}
	return proposal
}

// medianWorst returns the median of Worst over the violations of one kind. It returns false if there are none.
func medianWorst(violations []record.Violation, kind string) (float64, bool) {
	var values []float64
	for _, v := range violations {
		if v.Kind == kind {
			values = append(values, v.Worst)
		}
	}
	return median(values)
}

// median sorts values and returns the middle value, or the higher of the middle two.
// It returns false if there are no values.
func median(values []float64) (float64, bool) {
	if len(values) == 0 {
		return 0, false
	}
	slices.Sort(values)
	return values[len(values)/2], true
}

// roundToTwoDigits rounds a value to two significant digits, as people would in a contract.
// round is math.Floor or math.Ceil.
func roundToTwoDigits(value float64, round func(float64) float64) float64 {
	if value <= 0 {
		return 0
	}
	step := math.Pow(10, math.Floor(math.Log10(value))-1)
	// Drop the floating-point error first, so that 28.999999999999996 is not rounded down to 28.
	steps, _ := strconv.ParseFloat(strconv.FormatFloat(value/step, 'g', 9, 64), 64)
	return round(steps) * step
}

// roundThroughput returns a number of requests per second as a Throughput, rounded by roundToTwoDigits.
func roundThroughput(perSecond float64, round func(float64) float64) quantity.Throughput {
	return quantity.Throughput(math.Round(roundToTwoDigits(perSecond, round) * float64(quantity.RequestPerSecond)))
}

// Package timeline finds the exact peak of a sum of scheduled demands, over all future time.
//
// Dates cut time into periods: the start and end of each contract's term, and of each window's season (its range of
// dates). Within a period, each demand repeats weekly on its own wall clock. The demands on one clock therefore add
// up to a single weekly profile, which is updated as demands start and end. Changes of UTC offset cut a period into
// parts. In each part, the profiles are merged and walked from step to step, for a week at most. A part in which the
// profiles line up as they did in an earlier part is skipped.
package timeline

import (
	"cmp"
	"math"
	"slices"
	"time"

	"example.com/esla/model/calendar"
)

// Demand is what one service needs of one resource over time.
type Demand struct {
	// From and Until are the start and the end of the contract's term, as Unix times.
	From, Until int64
	Schedule    calendar.Schedule
	// Amounts has what each level of the schedule needs.
	Amounts []int64
}

// Need returns the level that decides the demand at an instant, and that level's amount. If no level could be in
// force, it returns calendar.NoLevel and 0.
func (d *Demand) Need(at time.Time) (level int, amount int64) {
	if at.Unix() < d.From || at.Unix() >= d.Until {
		return calendar.NoLevel, 0
	}
	return d.needAt(calendar.At(at))
}

func (d *Demand) needAt(now calendar.Moment) (level int, amount int64) {
	level = d.Schedule.Neediest(now, d.Amounts)
	if level != calendar.NoLevel {
		amount = d.Amounts[level]
	}
	return level, amount
}

// MaxAmount returns the largest of the demand's amounts.
func (d *Demand) MaxAmount() int64 {
	if len(d.Amounts) == 0 {
		return 0
	}
	return slices.Max(d.Amounts)
}

// Ceiling returns an upper bound on every peak of the demands, or false if the amounts are too large for Peak to add
// up.
func Ceiling(demands []Demand) (int64, bool) {
	const largest = math.MaxInt64 / 2 // profiles hold differences of sums
	var sum int64
	for i := range demands {
		maxAmount := demands[i].MaxAmount()
		if maxAmount > largest-sum {
			return 0, false
		}
		sum += maxAmount
	}
	return sum, true
}

// change is an instant at which a demand starts or ends, or at which the season of one of its windows does.
type change struct {
	at     int64
	demand *demandState
}

// Peak returns the largest sum of the demands at any instant from the given one on, and the first instant with that
// sum. Ceiling must return true for the demands.
func Peak(demands []Demand, from time.Time) (amount int64, at time.Time) {
	s := sweep{peakAt: from.Unix()}
	changes := listChanges(demands, from.Unix())
	ceiling, _ := Ceiling(demands)
	for i, change := range changes {
		s.update(change.demand, change.at)
		next := calendar.Forever
		if i+1 < len(changes) {
			next = changes[i+1].at
		}
		s.scan(change.at, next)
		if s.peak == ceiling {
			break
		}
	}
	return s.peak, time.Unix(s.peakAt, 0).UTC()
}

// Peaks returns the peak of each period between one instant and the next.
func Peaks(demands []Demand, instants []time.Time) []int64 {
	var s sweep
	changes := listChanges(demands, instants[0].Unix())
	peaks := make([]int64, len(instants)-1)
	for i := range peaks {
		s.peak = 0
		end := instants[i+1].Unix()
		for at := instants[i].Unix(); at < end; {
			for len(changes) > 0 && changes[0].at <= at {
				s.update(changes[0].demand, changes[0].at)
				changes = changes[1:]
			}
			next := end
			if len(changes) > 0 {
				next = min(next, changes[0].at)
			}
			s.scan(at, next)
			at = next
		}
		peaks[i] = s.peak
	}
	return peaks
}

// PeakOfOthers returns the largest sum of the other demands at any instant at which one level of one demand could be
// in force, and the first instant with that sum. It returns false if the level is never in force.
//
// It gives that level a larger amount than all the other demands together, so that the peak must fall within the
// level's hours.
func PeakOfOthers(demands []Demand, demand, level int, from time.Time) (amount int64, at time.Time, ever bool) {
	demands = slices.Clone(demands)
	demands[demand].Amounts = make([]int64, len(demands[demand].Amounts))
	weight, _ := Ceiling(demands)
	weight++
	demands[demand].Amounts[level] = weight
	if _, ok := Ceiling(demands); !ok {
		return 0, at, false
	}
	amount, at = Peak(demands, from)
	return amount - weight, at, amount >= weight
}

// listChanges returns the changes of all demands from a Unix time on, in order.
func listChanges(demands []Demand, from int64) []change {
	changes := make([]change, 0, 2*len(demands))
	states := make([]demandState, len(demands))
	var edges []int64
	for i := range demands {
		demand := &demands[i]
		start := max(demand.From, from)
		if start >= demand.Until || demand.MaxAmount() == 0 {
			continue
		}
		states[i].Demand = demand
		edges = append(edges[:0], start, demand.Until)
		for window := range states[i].windows() {
			edges = window.SeasonEdges(edges)
		}
		for _, edge := range edges {
			if edge >= start && edge <= demand.Until && edge != calendar.Forever {
				changes = append(changes, change{at: edge, demand: &states[i]})
			}
		}
	}
	slices.SortFunc(changes, func(a, b change) int { return cmp.Compare(a.at, b.at) })
	return changes
}

// Package timeline finds the exact peak of a sum of scheduled demands.
//
// Dates (the ends of terms and of windows' seasons) cut time into stretches.
// Within a stretch each demand repeats weekly on its own wall clock, so the
// demands on one clock add up to a single weekly profile, which is updated as
// they come and go. Changes of UTC offset cut a stretch further. In each part,
// the profiles are laid side by side and walked from edge to edge, for a week at
// most; a part that lines them up as an earlier one did is skipped.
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
	// From and Until are the Unix times of its term.
	From, Until int64
	Schedule    calendar.Schedule
	// Amounts has what each level of the schedule needs.
	Amounts []int64
}

// Need gives the level that decides the demand at an instant, and its amount,
// which is 0 if there is none.
func (d *Demand) Need(at time.Time) (level int, amount int64) {
	if at.Unix() < d.From || at.Unix() >= d.Until {
		return calendar.NoLevel, 0
	}
	return d.need(calendar.At(at))
}

func (d *Demand) need(now calendar.Moment) (level int, amount int64) {
	level = d.Schedule.Neediest(now, d.Amounts)
	if level != calendar.NoLevel {
		amount = d.Amounts[level]
	}
	return level, amount
}

// Most gives the largest of the demand's amounts.
func (d *Demand) Most() int64 {
	if len(d.Amounts) == 0 {
		return 0
	}
	return slices.Max(d.Amounts)
}

// Ceiling gives a sum that no peak can pass, or false if the amounts are too
// large for Peak to add up.
func Ceiling(demands []Demand) (int64, bool) {
	const largest = math.MaxInt64 / 2 // profiles hold differences of sums
	var sum int64
	for i := range demands {
		most := demands[i].Most()
		if most > largest-sum {
			return 0, false
		}
		sum += most
	}
	return sum, true
}

// change is an instant at which a demand starts, ends, or changes its week.
type change struct {
	at     int64
	demand *tracked
}

// Peak gives the largest sum of the demands at any instant from the given one
// on, and the first instant that has it. The demands must have a Ceiling.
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

// Peaks gives the peak of each period between one instant and the next.
func Peaks(demands []Demand, instants []time.Time) []int64 {
	var s sweep
	changes := listChanges(demands, instants[0].Unix())
	peaks := make([]int64, len(instants)-1)
	for i := range peaks {
		s.peak = 0
		for at, end := instants[i].Unix(), instants[i+1].Unix(); at < end; {
			for ; len(changes) > 0 && changes[0].at <= at; changes = changes[1:] {
				s.update(changes[0].demand, changes[0].at)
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

// Beside gives the largest sum of the other demands at any instant at which one
// level of one demand could be in force, and the first instant that has it. It
// gives false if there is none.
//
// It makes that level outweigh all the rest together, so that the peak must fall
// within its hours.
func Beside(demands []Demand, demand, level int, from time.Time) (amount int64, at time.Time, ever bool) {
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

func listChanges(demands []Demand, from int64) []change {
	changes := make([]change, 0, 2*len(demands))
	states := make([]tracked, len(demands))
	var edges []int64
	for i := range demands {
		demand := &demands[i]
		start := max(demand.From, from)
		if start >= demand.Until || demand.Most() == 0 {
			continue
		}
		states[i].Demand = demand
		edges = append(edges[:0], start, demand.Until)
		for window := range states[i].windows() {
			edges = window.SeasonEdges(edges)
		}
		for _, edge := range edges {
			if edge >= start && edge <= demand.Until && edge != calendar.Forever {
				changes = append(changes, change{edge, &states[i]})
			}
		}
	}
	slices.SortFunc(changes, func(a, b change) int { return cmp.Compare(a.at, b.at) })
	return changes
}

package timeline

import (
	"cmp"
	"iter"
	"slices"

	"example.com/esla/model/calendar"
)

// demandState is a demand with its state in a sweep.
type demandState struct {
	*Demand
	group    *group
	counted  bool
	seasonAt int64 // the instant that decides which windows were in season when the demand was counted
}

func (t *demandState) windows() iter.Seq[*calendar.Window] {
	return func(yield func(*calendar.Window) bool) {
		for _, timing := range t.Schedule {
			for i := range timing.Windows {
				if !yield(&timing.Windows[i]) {
					return
				}
			}
		}
	}
}

// group holds the demands whose windows use the same time zones, which is most often a single zone. Its weeks are on
// the first zone's clock. It keeps a separate profile for each combination of the other zones' offsets that has
// occurred.
type group struct {
	clocks   []*clock
	members  map[*demandState]struct{}
	profiles []*profile
}

// profile is the sum of a group's demands over a week.
type profile struct {
	// ahead has the seconds by which each zone is ahead of the group's first zone.
	ahead map[calendar.Zone]int64
	// steps are in order of time. The first step is at 0, and its delta is the value at the start of the week.
	steps []step
	total int64 // the sum of all the steps, which is the profile's value at the end of the week
}

// step is a change of a sum by delta, at some seconds into a week or a walk.
type step struct{ at, delta int64 }

// count adds a demand to the group if sign is +1, and removes it if sign is -1.
func (g *group) count(demand *demandState, sign int64) {
	if sign > 0 {
		g.members[demand] = struct{}{}
	} else {
		delete(g.members, demand)
	}
	for _, p := range g.profiles {
		p.count(demand, sign)
	}
}

// profile returns the profile for the clocks' current offsets, and builds it if there is none yet.
func (g *group) profile() *profile {
	first := g.clocks[0].offset
	for _, p := range g.profiles {
		if !slices.ContainsFunc(g.clocks[1:], func(c *clock) bool { return p.ahead[c.zone] != c.offset-first }) {
			return p
		}
	}
	p := &profile{ahead: map[calendar.Zone]int64{}, steps: []step{{}}}
	for _, c := range g.clocks[1:] {
		p.ahead[c.zone] = c.offset - first
	}
	for demand := range g.members {
		p.count(demand, +1)
	}
	g.profiles = append(g.profiles, p)
	return p
}

// count adds a demand's week to the profile if sign is +1, and subtracts it if sign is -1.
func (p *profile) count(demand *demandState, sign int64) {
	edges := make([]int64, 1, 32)
	for window := range demand.windows() {
		if !window.InSeason(demand.seasonAt) {
			continue
		}
		first := len(edges)
		edges = window.WeeklyEdges(edges)
		for i := first; i < len(edges); i++ {
			edges[i] = calendar.IntoWeek(edges[i] - p.ahead[window.Zone])
		}
	}
	slices.Sort(edges)
	var before int64
	for _, edge := range slices.Compact(edges) {
		_, amount := demand.needAt(func(w *calendar.Window) bool {
			return w.OpenWeekly(edge+p.ahead[w.Zone]) && w.InSeason(demand.seasonAt)
		})
		if amount != before {
			p.add(step{at: edge, delta: sign * (amount - before)})
		}
		before = amount
	}
}

func (p *profile) add(s step) {
	p.total += s.delta
	i, found := slices.BinarySearchFunc(p.steps, s, func(a, b step) int { return cmp.Compare(a.at, b.at) })
	if found {
		p.steps[i].delta += s.delta
	} else {
		p.steps = slices.Insert(p.steps, i, s)
	}
}

// stepsFrom returns the profile's value at phase seconds into the week. It also appends to steps, in order, the steps
// of the length seconds that follow, with their times counted from phase.
func (p *profile) stepsFrom(phase, length int64, steps []step) (int64, []step) {
	var sum int64
	next := 0
	for ; next < len(p.steps) && p.steps[next].at <= phase; next++ {
		sum += p.steps[next].delta
	}
	for n := range len(p.steps) {
		var s step
		if i := next + n; i < len(p.steps) {
			s = p.steps[i]
		} else {
			s = p.steps[i-len(p.steps)]
			if s.at == 0 {
				s.delta -= p.total // when the week wraps round, the step is from the value at its end, not from 0
			}
			s.at += calendar.Week
		}
		s.at -= phase
		if s.at >= length {
			break
		}
		if s.delta != 0 {
			steps = append(steps, s)
		}
	}
	return sum, steps
}

package timeline

import (
	"cmp"
	"iter"
	"slices"

	"example.com/esla/model/calendar"
)

// tracked is a demand with its place in a sweep.
type tracked struct {
	*Demand
	group    *group
	counted  bool
	seasonAt int64 // the instant whose seasons it is counted with
}

func (t *tracked) windows() iter.Seq[*calendar.Window] {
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

// group holds the demands whose windows are in the same zones, most often one.
// Its weeks are on the first zone's clock, and it keeps a profile for each way
// in which the others have stood against that.
type group struct {
	clocks   []*clock
	members  map[*tracked]struct{}
	profiles []*profile
}

// profile is the sum of a group's demands over a week.
type profile struct {
	// ahead has how far each zone is ahead of the group's first.
	ahead map[calendar.Zone]int64
	// steps are in order. The first is at 0, and rises from nothing.
	steps []step
	total int64 // of the steps, and so the sum at the end of the week
}

// step is a change of a sum, some seconds into a week or a walk.
type step struct{ at, by int64 }

func (g *group) count(demand *tracked, sign int64) {
	if sign > 0 {
		g.members[demand] = struct{}{}
	} else {
		delete(g.members, demand)
	}
	for _, p := range g.profiles {
		p.count(demand, sign)
	}
}

// profile gives the profile for the clocks as they stand.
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

// count adds a demand's week to the profile, or takes it away.
func (p *profile) count(demand *tracked, sign int64) {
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
		_, amount := demand.need(func(w *calendar.Window) bool {
			return w.OpenWeekly(edge+p.ahead[w.Zone]) && w.InSeason(demand.seasonAt)
		})
		if amount != before {
			p.add(step{edge, sign * (amount - before)})
		}
		before = amount
	}
}

func (p *profile) add(s step) {
	p.total += s.by
	if i, found := slices.BinarySearchFunc(p.steps, s, func(a, b step) int { return cmp.Compare(a.at, b.at) }); found {
		p.steps[i].by += s.by
	} else {
		p.steps = slices.Insert(p.steps, i, s)
	}
}

// from gives the sum at a phase of the week, and appends in order its steps over
// the length that follows, timed from that phase.
func (p *profile) from(phase, length int64, steps []step) (int64, []step) {
	var sum int64
	next := 0
	for ; next < len(p.steps) && p.steps[next].at <= phase; next++ {
		sum += p.steps[next].by
	}
	for n := range len(p.steps) {
		var s step
		if i := next + n; i < len(p.steps) {
			s = p.steps[i]
		} else {
			s = p.steps[i-len(p.steps)]
			if s.at == 0 {
				s.by -= p.total // when the week comes round, it steps from its own end
			}
			s.at += calendar.Week
		}
		s.at -= phase
		if s.at >= length {
			break
		}
		if s.by != 0 {
			steps = append(steps, s)
		}
	}
	return sum, steps
}

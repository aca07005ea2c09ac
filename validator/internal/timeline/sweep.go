package timeline

import (
	"encoding/binary"
	"slices"
	"strings"

	"example.com/esla/model/calendar"
)

const (
	// regularFrom is 2100-01-01. The zone database lists changes one by one until
	// 2087 (for Morocco); after that, each zone keeps one yearly rule.
	regularFrom = 4102444800
	// horizon is how far past regularFrom a period is scanned. A yearly rule depends only on which of the 14
	// calendars a year has, and any 40 years in a row have them all, so no new alignment can occur later.
	horizon = 41 * 366 * 24 * 60 * 60
)

// sweep tracks the sum of the demands, and its peak, as time moves forward.
type sweep struct {
	peak, peakAt int64

	constant int64 // the sum of the demands in force that have no windows
	ceiling  int64 // the sum of the MaxAmount of each demand in force
	clocks   []*clock
	groups   []*group
	byZones  map[string]*group

	steps, groupSteps, spare []step // buffers that each walk reuses
}

// clock is a time zone with its current UTC offset, and the Unix time until which that offset holds.
type clock struct {
	zone          calendar.Zone
	offset, until int64
}

// update removes a demand from the sum. If the demand is still in its term, update adds it again, with the windows
// that are in season now.
func (s *sweep) update(demand *demandState, now int64) {
	if demand.counted {
		s.count(demand, -1)
	}
	demand.counted = now < demand.Until
	if demand.counted {
		demand.seasonAt = now
		s.count(demand, +1)
	}
}

func (s *sweep) count(demand *demandState, sign int64) {
	s.ceiling += sign * demand.MaxAmount()
	if demand.group == nil {
		demand.group = s.groupOf(demand)
	}
	if demand.group != nil {
		demand.group.count(demand, sign)
		return
	}
	_, amount := demand.needAt(nil)
	s.constant += sign * amount
}

// groupOf returns the group for the zones of a demand's windows, or nil if the demand has no windows.
func (s *sweep) groupOf(demand *demandState) *group {
	var clocks []*clock
	var key strings.Builder
	for window := range demand.windows() {
		if c := s.clockOf(window.Zone); !slices.Contains(clocks, c) {
			clocks = append(clocks, c)
			key.WriteString(window.Zone.String() + " ")
		}
	}
	if clocks == nil {
		return nil
	}
	g := s.byZones[key.String()]
	if g == nil {
		if s.byZones == nil {
			s.byZones = map[string]*group{}
		}
		g = &group{clocks: clocks, members: map[*demandState]struct{}{}}
		s.byZones[key.String()] = g
		s.groups = append(s.groups, g)
	}
	return g
}

func (s *sweep) clockOf(zone calendar.Zone) *clock {
	for _, c := range s.clocks {
		if c.zone == zone {
			return c
		}
	}
	s.clocks = append(s.clocks, &clock{zone: zone, until: -calendar.Forever})
	return s.clocks[len(s.clocks)-1]
}

// alignment is everything that decides the sums in one part of a period. Two parts with the same alignment have the
// same peak.
type alignment struct {
	offsets       string
	phase, length int64
}

// scan looks for a new peak in a period in which no demand changes.
func (s *sweep) scan(from, until int64) {
	until = min(until, max(from, regularFrom)+horizon)
	seen := map[alignment]bool{}
	var offsets []byte
	for at := from; at < until && s.peak < s.ceiling; {
		end := until
		offsets = offsets[:0]
		for _, c := range s.clocks {
			if at >= c.until {
				c.offset, c.until = c.zone.Offset(at)
			}
			end = min(end, c.until)
			offsets = binary.AppendVarint(offsets, c.offset)
		}
		wholeWeek := alignment{offsets: string(offsets), length: calendar.Week}
		part := wholeWeek
		if end-at < calendar.Week {
			part.phase = calendar.IntoWeek(at)
			part.length = end - at
		}
		if !seen[wholeWeek] && !seen[part] {
			seen[part] = true
			s.walk(at, part.length)
		}
		at = end
	}
}

// walk looks for a new peak in the length seconds after from. They are at most a week, and no UTC offset changes in
// them.
func (s *sweep) walk(from, length int64) {
	sum := s.constant
	s.steps = append(s.steps[:0], step{})
	for _, g := range s.groups {
		if len(g.members) > 0 {
			phase := calendar.IntoWeek(from + g.clocks[0].offset)
			var start int64
			start, s.groupSteps = g.profile().stepsFrom(phase, length, s.groupSteps[:0])
			merged := merge(s.spare[:0], s.steps, s.groupSteps)
			s.spare = s.steps
			s.steps = merged
			sum += start
		}
	}
	for _, step := range s.steps {
		sum += step.delta
		if sum > s.peak {
			s.peak = sum
			s.peakAt = from + step.at
		}
	}
}

// merge appends two ordered lists of steps to into, and combines steps that are at the same instant.
func merge(into, a, b []step) []step {
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0].at < b[0].at:
			into = append(into, a[0])
			a = a[1:]
		case b[0].at < a[0].at:
			into = append(into, b[0])
			b = b[1:]
		default:
			into = append(into, step{at: a[0].at, delta: a[0].delta + b[0].delta})
			a = a[1:]
			b = b[1:]
		}
	}
	return append(append(into, a...), b...)
}

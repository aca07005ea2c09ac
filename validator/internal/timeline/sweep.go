package timeline

import (
	"encoding/binary"
	"slices"
	"strings"

	"example.com/esla/model/calendar"
)

const (
	// settled is 2100-01-01. The zone database lists changes one by one until
	// 2087 (for Morocco); after that, each zone keeps one yearly rule.
	settled = 4102444800
	// horizon is how far past that a stretch is followed. A yearly rule depends
	// only on which of the 14 calendars a year has, and any 40 years in a row
	// have them all, so nothing new can line up later.
	horizon = 41 * 366 * 24 * 60 * 60
)

// sweep is the sum of the demands as time moves forward.
type sweep struct {
	peak, peakAt int64

	steady  int64 // the sum of the demands in force that have no windows
	ceiling int64 // the sum of the most that each demand in force can need
	clocks  []*clock
	groups  []*group
	byZones map[string]*group

	steps, more, spare []step // reused by each walk
}

// clock is a zone with its present offset.
type clock struct {
	zone          calendar.Zone
	offset, until int64
}

// update takes a demand out of the sum and, if it is still in its term, puts it
// back as it is from now on.
func (s *sweep) update(demand *tracked, now int64) {
	if demand.counted {
		s.count(demand, -1)
	}
	demand.counted = now < demand.Until
	if demand.counted {
		demand.seasonAt = now
		s.count(demand, +1)
	}
}

func (s *sweep) count(demand *tracked, sign int64) {
	s.ceiling += sign * demand.Most()
	if demand.group == nil {
		demand.group = s.groupOf(demand)
	}
	if demand.group != nil {
		demand.group.count(demand, sign)
		return
	}
	_, amount := demand.need(nil)
	s.steady += sign * amount
}

// groupOf gives the group for the zones of a demand's windows, or nil if it has
// no windows.
func (s *sweep) groupOf(demand *tracked) *group {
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
		g = &group{clocks: clocks, members: map[*tracked]struct{}{}}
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

// alignment is all that decides the sums in one part of a stretch.
type alignment struct {
	offsets       string
	phase, length int64
}

// scan looks for a new peak in a stretch in which no demand changes.
func (s *sweep) scan(from, until int64) {
	until = min(until, max(from, settled)+horizon)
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
		wholeWeek := alignment{string(offsets), 0, calendar.Week}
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

// walk follows the sum for up to a week in which no clock changes.
func (s *sweep) walk(from, length int64) {
	sum := s.steady
	s.steps = append(s.steps[:0], step{})
	for _, g := range s.groups {
		if len(g.members) > 0 {
			var start int64
			start, s.more = g.profile().from(calendar.IntoWeek(from+g.clocks[0].offset), length, s.more[:0])
			s.steps, s.spare = merge(s.spare[:0], s.steps, s.more), s.steps
			sum += start
		}
	}
	for _, step := range s.steps {
		sum += step.by
		if sum > s.peak {
			s.peak = sum
			s.peakAt = from + step.at
		}
	}
}

// merge appends two ordered lists of steps to into, as one step for each instant.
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
			into = append(into, step{a[0].at, a[0].by + b[0].by})
			a = a[1:]
			b = b[1:]
		}
	}
	return append(append(into, a...), b...)
}

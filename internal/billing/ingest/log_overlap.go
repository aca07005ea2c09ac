package ingest

import (
	"cmp"
	"slices"
)

// overlap is a range of lines that the log being read shares with one that was counted before.
//
// Equal lines alone prove nothing: a health check leaves the same line on every server. But two pieces of one log stay
// equal until one of them ends, in both directions, whereas the logs of two servers go on with different lines.
type overlap struct {
	known *knownLog
	// shift is a line's number in the new log, less its number in the known log.
	shift int64
	// firstMark and lastMark index the known log's marks. The logs are equal from the one to the other.
	firstMark, lastMark int
	// from and until number the shared lines in the new log. until is exclusive.
	from, until int64
}

// comparison compares a new log with the known ones.
type comparison struct {
	log *fingerprints
	// isUnterminated says that the new log's last line may be half written.
	isUnterminated bool
}

// grow returns the longest overlap in which a known log's mark is a given line of the new log. The overlap's lines run
// on to an end of the new log if no mark lies between to contradict that.
func (c comparison) grow(known *knownLog, seed int, line int64) overlap {
	marks := known.marks
	o := overlap{known: known, shift: line - marks[seed].line, firstMark: seed, lastMark: seed}
	// The sums of two equal ranges differ by the same amount at each line.
	difference := c.log.at(line).before - marks[seed].before
	isInside := func(i int) bool { return marks[i].line+o.shift >= 0 && marks[i].line+o.shift < c.log.count }
	isEqual := func(i int) bool {
		m := c.log.at(marks[i].line + o.shift)
		return m.before-marks[i].before == difference && c.isSameLine(known, i, m)
	}
	for o.firstMark > 0 && isInside(o.firstMark-1) && isEqual(o.firstMark-1) {
		o.firstMark--
	}
	for o.lastMark+1 < len(marks) && isInside(o.lastMark+1) && isEqual(o.lastMark+1) {
		o.lastMark++
	}
	o.from = marks[o.firstMark].line + o.shift
	if o.firstMark > 0 && !isInside(o.firstMark-1) {
		o.from = 0
	}
	o.until = marks[o.lastMark].line + o.shift + 1
	if o.lastMark+1 < len(marks) && !isInside(o.lastMark+1) {
		o.until = c.log.count
	}
	return o
}

// isSameLine reports whether a line of the new log is that of a known mark, where either may have been half written.
func (c comparison) isSameLine(known *knownLog, index int, m mark) bool {
	mayBePartial := known.isPartial(known.marks[index].line) || c.isUnterminated && m.line == c.log.count-1
	return m.own == known.marks[index].own || mayBePartial && m.own.startsLike(known.marks[index].own)
}

// isConvincing reports whether an overlap shows that the two logs have the same requests, and not just the same text.
func (c comparison) isConvincing(o overlap) bool {
	marks := o.marks()
	first := marks[0]
	startsNew := o.from == 0
	endsNew := o.until == c.log.count
	startsKnown := o.firstMark == 0
	endsKnown := o.lastMark == len(o.known.marks)-1

	if startsKnown && endsKnown || startsNew && endsNew && (len(marks) > 1 || c.log.count == 1) {
		return true // One log holds the whole of the other.
	}
	hasStart := startsNew || startsKnown
	hasEnd := endsNew || endsKnown
	if hasStart && hasEnd && first.own.isPrecise() {
		return true
	}
	// One line, however often it is repeated, may well end a file and also start the next.
	hasTwoLines := slices.ContainsFunc(marks, func(m mark) bool { return m.own != first.own })
	if hasTwoLines && (hasStart || first.isJoint) && (hasEnd || o.known.marks[o.lastMark+1].isJoint) {
		return true
	}
	return o.isVaried()
}

func (o overlap) marks() []mark { return o.known.marks[o.firstMark : o.lastMark+1] }

// isVaried reports whether an overlap has so many different clients or targets that it cannot be a coincidence.
func (o overlap) isVaried() bool {
	const enough = 16
	requests := map[uint8]bool{}
	for _, m := range o.marks() {
		requests[m.own.request()] = true
	}
	return len(requests) >= enough
}

// holdsKnown reports whether the overlap is the whole of the known log. That is never certain of a log whose only line
// may be half written.
func (o overlap) holdsKnown() bool {
	return len(o.marks()) == len(o.known.marks) && !o.known.isPartial(0)
}

// selectOverlaps returns the overlaps to go by, in order of their first line. A known line stands for one new line
// only, or else a log that had grown by a repeat of its last lines would seem not to have grown.
func selectOverlaps(convincing []overlap) (selected []overlap) {
	slices.SortStableFunc(convincing, func(a, b overlap) int {
		return cmp.Or(cmp.Compare(b.until-b.from, a.until-a.from), cmp.Compare(a.from, b.from))
	})
	for _, o := range convincing {
		sharesMarks := func(other overlap) bool {
			return other.known == o.known && other.firstMark <= o.lastMark && o.firstMark <= other.lastMark
		}
		if !slices.ContainsFunc(selected, sharesMarks) || o.isVaried() {
			selected = append(selected, o)
		}
	}
	slices.SortStableFunc(selected, func(a, b overlap) int { return cmp.Compare(a.from, b.from) })
	bridgeEdits(selected)
	return selected
}

// bridgeEdits extends an overlap to the next one with the same log, if at most one mark lies between them. A line was
// edited or removed there, and the lines around it must not count again.
func bridgeEdits(overlaps []overlap) {
	previous := map[*knownLog]*overlap{}
	for i, next := range overlaps {
		if o := previous[next.known]; o != nil && next.firstMark > o.lastMark && next.firstMark <= o.lastMark+2 {
			o.until = max(o.until, min(next.from, next.from-next.shift+o.shift))
		}
		previous[next.known] = &overlaps[i]
	}
}

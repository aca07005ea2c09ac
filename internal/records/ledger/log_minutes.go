package ledger

import (
	"cmp"
	"iter"
	"slices"
)

// Minutes sums one service's counts by clock minute. It keeps them packed, in about ten bytes a minute, so that a
// month of a large farm fits in memory. The zero value is empty.
type Minutes struct {
	// packed holds five varints for each minute: the minutes since the one before it, and its counts. A minute may
	// come several times and out of order, until sort is called.
	packed    []byte
	lastStart int64
	// sortedBytes is the length of packed after the last sort, and isMixed says that another sort would change it.
	sortedBytes int
	isMixed     bool
	// open is the minute that was added last, which is not in packed yet.
	open    timedMinute
	hasOpen bool
}

type timedMinute struct {
	start int64
	Minute
}

func (m *Minute) add(other Minute) {
	m.Requests += other.Requests
	m.Errors += other.Errors
	m.BytesOut += other.BytesOut
	m.BytesIn += other.BytesIn
}

// Add adds to the counts of the minute that holds a Unix time.
func (m *Minutes) Add(at int64, added Minute) {
	const fewestBytesToSort = 1 << 10
	if start := floor(at, secondsPerMinute); !m.hasOpen || start != m.open.start {
		m.closeOpen()
		if m.isMixed && len(m.packed) > max(2*m.sortedBytes, fewestBytesToSort) {
			m.sort()
		}
		m.open = timedMinute{start: start}
		m.hasOpen = true
	}
	m.open.add(added)
}

// All yields the start and the counts of each minute, in order.
func (m *Minutes) All() iter.Seq2[int64, Minute] {
	m.closeOpen()
	if m.isMixed {
		m.sort()
	}
	return m.unpack
}

func (m *Minutes) closeOpen() {
	if m.hasOpen {
		m.pack(m.open)
		m.hasOpen = false
	}
}

func (m *Minutes) pack(t timedMinute) {
	m.isMixed = m.isMixed || len(m.packed) > 0 && t.start <= m.lastStart
	step := (t.start - m.lastStart) / secondsPerMinute
	m.packed = appendVarints(m.packed, step, t.Requests, t.Errors, t.BytesOut, t.BytesIn)
	m.lastStart = t.start
}

func (m *Minutes) unpack(yield func(int64, Minute) bool) {
	var start int64
	for r := (varintReader{rest: m.packed}); r.more(); {
		start += r.next() * secondsPerMinute
		if !yield(start, Minute{Requests: r.next(), Errors: r.next(), BytesOut: r.next(), BytesIn: r.next()}) {
			return
		}
	}
}

// sort packs the minutes again, in order and once each.
func (m *Minutes) sort() {
	var all []timedMinute
	for start, minute := range m.unpack {
		all = append(all, timedMinute{start: start, Minute: minute})
	}
	slices.SortFunc(all, func(a, b timedMinute) int { return cmp.Compare(a.start, b.start) })
	*m = Minutes{packed: m.packed[:0]}
	for _, t := range all {
		m.Add(t.start, t.Minute)
	}
	m.closeOpen()
	m.sortedBytes = len(m.packed)
}

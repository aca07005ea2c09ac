package ledger

import (
	"encoding/binary"
	"errors"
	"slices"

	"example.com/esla/internal/records/record"
)

// Counts are packed as varints, in runs. The counts of a run follow each other without a gap, and have the same length
// and the same Per. A run is written as:
//
//	the seconds since the previous run ended, or since the day began
//	the length of each count, its Per, and the number of counts
//	each Amount, less the Amount before it
//
// So a day of 5-minute counts takes one to five bytes for each.

var errDamaged = errors.New("the ledger is damaged: its packed measurements cannot be read")

// packCounts packs the counts of one day, which are in order and do not overlap.
func packCounts(day int64, counts []record.Count) []byte {
	packed := make([]byte, 0, 16+2*len(counts))
	end := day
	var amount int64
	for len(counts) > 0 {
		run := counts[:runLength(counts)]
		first := run[0]
		packed = appendVarints(packed, first.Start-end, first.Seconds(), first.Per, int64(len(run)))
		for _, count := range run {
			packed = binary.AppendVarint(packed, count.Amount-amount)
			amount = count.Amount
		}
		end = run[len(run)-1].End
		counts = counts[len(run):]
	}
	return packed
}

// runLength returns how many counts form a run with the first.
func runLength(counts []record.Count) int {
	for i := 1; i < len(counts); i++ {
		previous := counts[i-1]
		if c := counts[i]; c.Start != previous.End || c.Seconds() != previous.Seconds() || c.Per != previous.Per {
			return i
		}
	}
	return len(counts)
}

// unpackCounts appends the counts of one day to a list.
func unpackCounts(counts []record.Count, day int64, packed []byte) ([]record.Count, error) {
	r := varintReader{rest: packed}
	at := day
	var amount int64
	for r.more() {
		gap := r.nextUpTo(secondsPerDay)
		length := r.nextUpTo(secondsPerDay)
		per := r.next()
		n := r.nextUpTo(secondsPerDay)
		at += gap
		if length == 0 || per <= 0 || at+n*length > day+secondsPerDay {
			return counts, errDamaged
		}
		first := len(counts)
		counts = slices.Grow(counts, int(n))[:first+int(n)]
		// A statement spends most of its time in this loop, which is why it does not call r.next.
		rest := r.rest
		for i := first; i < len(counts); i++ {
			zigzag, size := binary.Uvarint(rest)
			if size <= 0 {
				return counts[:i], errDamaged
			}
			rest = rest[size:]
			amount += int64(zigzag>>1) ^ -int64(zigzag&1)
			count := &counts[i]
			count.Start = at
			at += length
			count.End = at
			count.Amount = amount
			count.Per = per
		}
		r.rest = rest
	}
	return counts, r.err
}

func appendVarints(packed []byte, values ...int64) []byte {
	for _, value := range values {
		packed = binary.AppendVarint(packed, value)
	}
	return packed
}

// varintReader reads signed varints. After an error it returns only zeros.
type varintReader struct {
	rest []byte
	err  error
}

func (r *varintReader) more() bool { return len(r.rest) > 0 }

func (r *varintReader) next() int64 {
	value, size := binary.Varint(r.rest)
	if size <= 0 {
		r.fail()
		return 0
	}
	r.rest = r.rest[size:]
	return value
}

// nextUpTo reads a number that must be from 0 to limit.
func (r *varintReader) nextUpTo(limit int64) int64 {
	value := r.next()
	if value < 0 || value > limit {
		r.fail()
		return 0
	}
	return value
}

// nextLength reads the length of a list whose items take at least a byte each.
func (r *varintReader) nextLength() int64 { return r.nextUpTo(int64(len(r.rest))) }

func (r *varintReader) fail() {
	r.rest = nil
	r.err = errDamaged
}

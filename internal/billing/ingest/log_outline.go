package ingest

import (
	"encoding/binary"
	"errors"
	"math/bits"

	"github.com/cespare/xxhash/v2"

	"example.com/esla/internal/base/accesslog"
)

// outline is what a log is recognised by, whatever its length: marks at about a thousand of its requests, which
// include the first and the last. Two marks also stand for all the lines between them.
type outline struct {
	marks []mark
	// partial is zero unless the log's last line had no line break.
	partial partialLine
}

// mark describes one request of a log.
type mark struct {
	line int64
	// own is the line's fingerprint, and before is the sum of those above it.
	own, before fingerprint
	// isJoint says that the log's times jump back at this line, as they do where two files were concatenated.
	isJoint bool
}

// partialLine describes a line that was counted while the server may still have been writing it.
type partialLine struct {
	Length int64
	Hash   uint64
	// BytesOut is the size that was counted, which may have lacked its last digits.
	BytesOut int64
}

func partialLineOf(e *accesslog.Entry) partialLine {
	return partialLine{Length: int64(len(e.Line)), Hash: xxhash.Sum64String(e.Line), BytesOut: e.BytesOut}
}

// starts reports whether a line begins with the partial line.
func (p partialLine) starts(line string) bool {
	return int64(len(line)) >= p.Length && xxhash.Sum64String(line[:p.Length]) == p.Hash
}

// lines returns the number of requests in the log.
func (o *outline) lines() int64 { return o.marks[len(o.marks)-1].line + 1 }

// marksOf chooses a log's marks. joints lists, in order, the lines at which its times jump back.
//
// The marks are dense at both ends, where the pieces of a log usually meet. The others are evenly spread, on lines
// that do not repeat a recent one, since a repeated line does not tell its place.
func marksOf(log *fingerprints, joints []int64) (marks []mark) {
	const (
		spreadMarks = 1024
		denseLines  = 16
	)
	isNearEnd := func(distance int64) bool { return distance < denseLines || bits.OnesCount64(uint64(distance)) == 1 }
	stride := (log.count + spreadMarks - 1) / spreadMarks
	var recent [1 << 12]fingerprint
	var due int64
	for m := range log.all() {
		slot := &recent[m.own%fingerprint(len(recent))]
		isSpread := stride == 1 || m.line >= due && *slot != m.own
		*slot = m.own
		if isSpread {
			due = m.line + stride
		}
		m.isJoint = len(joints) > 0 && joints[0] == m.line
		if m.isJoint {
			joints = joints[1:]
		}
		isBeforeJoint := len(joints) > 0 && joints[0] == m.line+1
		if isSpread || m.isJoint || isBeforeJoint || isNearEnd(m.line) || isNearEnd(log.count-1-m.line) {
			marks = append(marks, m)
		}
	}
	return marks
}

// pack returns the form in which the ledger keeps an outline: the partial line's three numbers, and then for each mark
// twice the lines since the mark before it, plus 1 at a joint, as a varint, followed by its own and its before.
func (o *outline) pack() []byte {
	var packed []byte
	for _, number := range []uint64{uint64(o.partial.Length), o.partial.Hash, uint64(o.partial.BytesOut)} {
		packed = binary.LittleEndian.AppendUint64(packed, number)
	}
	line := int64(-1)
	for _, m := range o.marks {
		step := uint64(m.line-line) << 1
		if m.isJoint {
			step++
		}
		line = m.line
		packed = binary.AppendUvarint(packed, step)
		packed = binary.LittleEndian.AppendUint64(packed, uint64(m.own))
		packed = binary.LittleEndian.AppendUint64(packed, uint64(m.before))
	}
	return packed
}

var errDamagedLog = errors.New("the ledger is damaged: its record of an access log cannot be read")

func unpackOutline(packed []byte) (o outline, err error) {
	const maxStep = 1 << 40
	n, err := binary.Decode(packed, binary.LittleEndian, &o.partial)
	if err != nil || o.partial.Length < 0 || n == len(packed) {
		return outline{}, errDamagedLog
	}
	line := int64(-1)
	for packed = packed[n:]; len(packed) > 0; packed = packed[n+2*fingerprintBytes:] {
		var step uint64
		step, n = binary.Uvarint(packed)
		if step < 2 || step > maxStep || len(packed) < n+2*fingerprintBytes {
			return outline{}, errDamagedLog
		}
		line += int64(step >> 1)
		o.marks = append(o.marks, mark{
			line:    line,
			own:     fingerprint(binary.LittleEndian.Uint64(packed[n:])),
			before:  fingerprint(binary.LittleEndian.Uint64(packed[n+fingerprintBytes:])),
			isJoint: step&1 == 1,
		})
	}
	return o, nil
}

package ingest

import (
	"bufio"
	"encoding/binary"
	"io"
	"iter"
	"os"

	"github.com/cespare/xxhash/v2"

	"example.com/esla/internal/base/accesslog"
)

// fingerprint stands for one request's line. The ledger stores fingerprints, so their layout cannot change. From the
// highest bit:
//
//	8 bits   a hash of the client and the target
//	8 bits   a hash of the status and of the time within its quarter of an hour, which is the same in every zone
//	1 bit    whether the time has a fraction of a second
//	47 bits  a hash of the whole line
type fingerprint uint64

const (
	requestShift = 56
	startShift   = 48
	preciseBit   = 1 << 47
)

func fingerprintOf(e *accesslog.Entry) fingerprint {
	const secondsPerQuarter = 15 * 60
	request := uint8(xxhash.Sum64String(e.Client) + xxhash.Sum64String(e.Target))
	response := uint8(e.Time.Unix()%secondsPerQuarter + 31*int64(e.Status))
	f := uint64(request)<<requestShift | uint64(response)<<startShift | xxhash.Sum64String(e.Line)%preciseBit
	if e.Time.Nanosecond() != 0 {
		f |= preciseBit
	}
	return fingerprint(f)
}

// request returns a number that differs, as a rule, between lines with different clients or targets.
func (f fingerprint) request() uint8 { return uint8(f >> requestShift) }

// startsLike reports whether two lines may be the same up to their status, so one may be the other half written.
func (f fingerprint) startsLike(other fingerprint) bool { return f>>startShift == other>>startShift }

// isPrecise reports whether the line's time is so exact that no other request will have the same line.
func (f fingerprint) isPrecise() bool { return f&preciseBit != 0 }

// fingerprints holds those of one log's requests, on disk. For each request it stores the sum of the fingerprints up
// to it, so any range of lines can be compared in one step. Requests are numbered from 0.
//
// After the first failure its methods do nothing, and err has the failure.
type fingerprints struct {
	file   *scratchFile
	writer *bufio.Writer
	count  int64
	sum    fingerprint
	err    error
}

const fingerprintBytes = 8

func newFingerprints(folder string) (*fingerprints, error) {
	file, err := newScratchFile(folder)
	if err != nil {
		return nil, err
	}
	f := &fingerprints{file: file, writer: bufio.NewWriterSize(file, headBytes)}
	f.writeSum()
	return f, nil
}

func (f *fingerprints) add(line fingerprint) {
	f.count++
	f.sum += line
	f.writeSum()
}

func (f *fingerprints) writeSum() {
	_, _ = f.writer.Write(binary.LittleEndian.AppendUint64(f.writer.AvailableBuffer(), uint64(f.sum))) // See flush.
}

// flush must be called after the last add, and meets any failure of the writes before it.
func (f *fingerprints) flush() { f.err = f.writer.Flush() }

// at returns the mark of one request.
func (f *fingerprints) at(line int64) mark {
	var sums [2 * fingerprintBytes]byte
	if f.err == nil {
		_, f.err = f.file.ReadAt(sums[:], line*fingerprintBytes)
	}
	before := fingerprint(binary.LittleEndian.Uint64(sums[:]))
	after := fingerprint(binary.LittleEndian.Uint64(sums[fingerprintBytes:]))
	return mark{line: line, own: after - before, before: before}
}

// all yields the mark of every request, in order.
func (f *fingerprints) all() iter.Seq[mark] {
	return func(yield func(mark) bool) {
		sums := io.NewSectionReader(f.file, fingerprintBytes, f.count*fingerprintBytes)
		buffer := make([]byte, headBytes)
		var m mark
		for f.err == nil && m.line < f.count {
			block := buffer[:min(int64(len(buffer)), (f.count-m.line)*fingerprintBytes)]
			_, f.err = io.ReadFull(sums, block)
			for ; f.err == nil && len(block) > 0; block = block[fingerprintBytes:] {
				after := fingerprint(binary.LittleEndian.Uint64(block))
				m.own = after - m.before
				if !yield(m) {
					return
				}
				m = mark{line: m.line + 1, before: after}
			}
		}
	}
}

// scratchFile is a temporary file. It is in the state folder, because /tmp is often in memory.
type scratchFile struct {
	*os.File
	isRemoved bool
}

func newScratchFile(folder string) (*scratchFile, error) {
	file, err := os.CreateTemp(folder, "ingest-*.tmp")
	if err != nil {
		return nil, err
	}
	// Where an open file can be removed, not even a killed process leaves it behind.
	return &scratchFile{File: file, isRemoved: os.Remove(file.Name()) == nil}, nil
}

func (f *scratchFile) discard() {
	f.Close()
	if !f.isRemoved {
		os.RemoveAll(f.Name())
	}
}

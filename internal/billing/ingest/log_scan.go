package ingest

import (
	"errors"
	"fmt"
	"io"

	"example.com/esla/internal/base/accesslog"
	"example.com/esla/model/calendar"
)

// shortestJump is the seconds by which a line may be out of order within one file.
const shortestJump = 60

// logScan reads one log: once to recognise it, and again if only some of its lines are new or it was misdated.
type logScan struct {
	in   *input
	zone calendar.Zone
	// start is the Unix time of the first line, if that is in the second of two hours that look alike, or else 0.
	start int64
	// copy holds the bytes of a stream, which cannot be read twice. It is nil for a regular file.
	copy *scratchFile
	// size is the number of bytes that the first reading took. A live log has grown since.
	size int64
	// copyFailure is the error that writing the copy met.
	copyFailure error

	summary      accesslog.Summary
	fingerprints *fingerprints
	times        timeRange
	// joints lists the first lines at which the times jump back, and previous is the time of the last line.
	joints   []int64
	previous int64
	partial  partialLine
}

// newLogScan makes a scan with its temporary files in a folder. The caller must call close.
func newLogScan(in *input, zone calendar.Zone, folder string) (s *logScan, err error) {
	s = &logScan{in: in, zone: zone, times: noTimes()}
	s.fingerprints, err = newFingerprints(folder)
	if err != nil {
		return nil, err
	}
	if in.isRegular() {
		return s, nil
	}
	s.copy, err = newScratchFile(folder)
	if err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *logScan) close() {
	s.fingerprints.file.discard()
	if s.copy != nil {
		s.copy.discard()
	}
}

// Read reads the input for the first time.
func (s *logScan) Read(buffer []byte) (int, error) {
	n, err := s.in.Read(buffer)
	s.size += int64(n)
	if s.copy != nil && s.copyFailure == nil {
		_, s.copyFailure = s.copy.Write(buffer[:n])
	}
	return n, err
}

// first gives each request to a tally, and notes what the log is recognised by. An error is a fault of the content.
func (s *logScan) first(tally *logTally) (err error) {
	s.summary, err = accesslog.Read(s, s.zone, func(e *accesslog.Entry) {
		s.note(e)
		tally.add(e)
	})
	s.fingerprints.flush()
	return err
}

func (s *logScan) note(e *accesslog.Entry) {
	const maxJoints = 64
	at := e.Time.Unix()
	if at < s.previous-shortestJump && len(s.joints) < maxJoints {
		s.joints = append(s.joints, s.fingerprints.count)
	}
	s.previous = at
	s.times.add(at)
	s.fingerprints.add(fingerprintOf(e))
	if e.Unterminated {
		s.partial = partialLineOf(e)
	}
}

// again gives each request of the first reading to another tally.
func (s *logScan) again(tally *logTally) error {
	var source io.ReaderAt = s.in.file
	if s.copy != nil {
		source = s.copy
	}
	s.in.restart(io.NewSectionReader(source, 0, s.size))
	var sum fingerprint
	s.times = noTimes()
	_, err := accesslog.ReadFrom(s.in, s.zone, s.start, func(e *accesslog.Entry) {
		s.times.add(e.Time.Unix())
		sum += fingerprintOf(e)
		tally.add(e)
	})
	if err != nil || sum != s.fingerprints.sum {
		return fmt.Errorf("%s was truncated or rewritten while it was read: run the command again", s.in.name)
	}
	return nil
}

// failure returns the error that the temporary files have met.
func (s *logScan) failure() error {
	if err := errors.Join(s.copyFailure, s.fingerprints.err); err != nil {
		return fmt.Errorf("cannot use a temporary file in the state folder: %w", err)
	}
	return nil
}

package accesslog

import (
	"fmt"
	"strings"
)

// Cause says why a line is not a request.
type Cause string

// The causes. Each completes the words "line 7".
const (
	none Cause = ""

	UnknownFormat Cause = "is in no known log format"
	CutShort      Cause = "is cut short"
	TooLong       Cause = "is longer than 1 MiB"
	Padding       Cause = "has NUL bytes, as after copytruncate or a crash"
	ServerMessage Cause = "is a message of the server's"
	Rotation      Cause = "is a notice of rotation"
	EmptyRequest  Cause = "is a connection on which no request came"
	BadTime       Cause = "has no valid time"
	BadStatus     Cause = "has no valid status"
	BadSize       Cause = "has no valid size"
)

// isRoutine reports whether a sound access log may have lines with this cause.
func (c Cause) isRoutine() bool {
	return c == Padding || c == ServerMessage || c == Rotation || c == EmptyRequest
}

// maxLinesOfNewLog is the most lines that a file with no request may have, and still be taken for an access log.
const maxLinesOfNewLog = 100

// Skipped describes the lines that were passed over. Empty lines and comments are not among them.
type Skipped struct {
	Lines int64 `json:"lines"`
	// First lists the first few.
	First []SkippedLine `json:"first,omitempty"`
}

// SkippedLine is a line that was passed over. Lines are numbered from 1.
type SkippedLine struct {
	Line  int64 `json:"line"`
	Cause Cause `json:"cause"`
}

const maxListed = 5

func (s *Skipped) add(line int64, cause Cause) {
	s.Lines++
	if len(s.First) < maxListed {
		s.First = append(s.First, SkippedLine{Line: line, Cause: cause})
	}
}

// String lists the first lines with their causes, and says how many more there are.
func (s Skipped) String() string {
	var parts []string
	for _, skipped := range s.First {
		parts = append(parts, fmt.Sprintf("line %d %s", skipped.Line, skipped.Cause))
	}
	if more := s.Lines - int64(len(s.First)); more > 0 {
		parts = append(parts, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(parts, "; ")
}

// refusal returns the error for a log that has no other lines than these.
func (s Skipped) refusal() error {
	if s.Lines == 0 {
		return fmt.Errorf("%w: it is empty, or has only blank lines and comments", ErrNoRequest)
	}
	return fmt.Errorf("%w: line %d %s. An access log is in the common, combined or vhost_combined format, "+
		"HAProxy's httplog, or the JSON of Caddy, Traefik or nginx", ErrNoRequest, s.First[0].Line, s.First[0].Cause)
}

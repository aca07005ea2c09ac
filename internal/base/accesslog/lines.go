package accesslog

import (
	"errors"
	"io"
	"iter"
	"strings"
)

const (
	blockBytes   = 256 << 10
	maxLineBytes = 1 << 20
)

// line is one line of a log, or a fault in place of one.
type line struct {
	number       int64
	text         string
	unterminated bool
	fault        Cause
}

// splitLines yields the lines of a text, which end with LF, CRLF or CR. A line with NUL bytes is yielded twice: as a
// fault, and as the text after the last NUL, which is where the server went on writing.
func splitLines(text io.Reader) iter.Seq2[line, error] {
	return func(yield func(line, error) bool) {
		s := splitter{yield: yield}
		buffer := make([]byte, blockBytes)
		for {
			n, err := fill(text, buffer)
			if !s.split(string(buffer[:n])) {
				return
			}
			if errors.Is(err, io.EOF) {
				s.endLine("", true)
				return
			}
			if err != nil {
				yield(line{}, err)
				return
			}
		}
	}
}

// fill is io.ReadFull, but keeps the reader's own error, so that the end of a log differs from a truncated gzip file.
func fill(r io.Reader, buffer []byte) (filled int, err error) {
	for filled < len(buffer) && err == nil {
		var n int
		n, err = r.Read(buffer[filled:])
		filled += n
	}
	return filled, err
}

// splitter joins the lines that span blocks. Its methods return false once yield has.
type splitter struct {
	yield  func(line, error) bool
	number int64
	// start is the part of the current line that was in earlier blocks, and padded and tooLong are the line's faults.
	start           string
	padded, tooLong bool
	// afterCR says that the last block ended with a CR, so an LF that follows is part of the same line break.
	afterCR bool
}

func (s *splitter) split(block string) bool {
	if s.afterCR {
		block = strings.TrimPrefix(block, "\n")
	}
	s.afterCR = strings.HasSuffix(block, "\r")
	if strings.Contains(block, "\r") {
		block = strings.ReplaceAll(strings.ReplaceAll(block, "\r\n", "\n"), "\r", "\n")
	}
	hasNUL := strings.Contains(block, "\x00")
	for {
		text, rest, ended := strings.Cut(block, "\n")
		if hasNUL {
			text = s.dropPadding(text)
		}
		if len(s.start)+len(text) > maxLineBytes {
			s.tooLong = true
			s.start = ""
			text = ""
		}
		if !ended {
			s.start += text
			return true
		}
		if !s.endLine(text, false) {
			return false
		}
		block = rest
	}
}

// dropPadding discards the current line up to its last NUL.
func (s *splitter) dropPadding(text string) string {
	last := strings.LastIndexByte(text, 0)
	if last >= 0 {
		s.padded = true
		s.tooLong = false
		s.start = ""
	}
	return text[last+1:]
}

// endLine yields the current line, whose last part is end.
func (s *splitter) endLine(end string, unterminated bool) bool {
	s.number++
	if s.padded && !s.yield(line{number: s.number, fault: Padding}, nil) {
		return false
	}
	current := line{number: s.number, text: s.start + end, unterminated: unterminated}
	if s.tooLong {
		current = line{number: s.number, fault: TooLong}
	}
	s.start = ""
	s.padded = false
	s.tooLong = false
	return s.yield(current, nil)
}

package proxy

import (
	"bufio"
	"bytes"
)

// lineFilter is a reader that rewrites a stream line by line. While it is not enabled, it passes bytes on unchanged.
type lineFilter struct {
	source *bufio.Reader
	// enabled is called before each read from source, when source has at least one byte buffered.
	enabled func() bool
	rewrite func(line []byte) []byte

	// pending is the part of the current line that has not been read yet.
	pending bytes.Reader
	// midLine is true inside a line that is too long for the buffer. Only the start of such a line is rewritten.
	midLine bool
}

func (f *lineFilter) Read(p []byte) (int, error) {
	if f.pending.Len() > 0 {
		return f.pending.Read(p)
	}
	if _, err := f.source.Peek(1); err != nil {
		return 0, err
	}
	if !f.enabled() {
		return f.source.Read(p)
	}
	// The line has at least the byte that was peeked. A read error comes again at the next Peek.
	line, err := f.source.ReadSlice('\n')
	if !f.midLine {
		line = f.rewrite(line)
	}
	f.midLine = err != nil
	f.pending.Reset(line)
	return f.pending.Read(p)
}

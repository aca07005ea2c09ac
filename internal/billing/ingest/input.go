package ingest

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"example.com/esla/internal/base/safefile"
)

const (
	stdinPath = "-"
	stdinName = "standard input"
	// headBytes is how much of a file is looked at to recognise it.
	headBytes = 64 << 10
)

// input is an open file. Reading it gives the file's bytes as they are, from the first, and shows progress.
type input struct {
	*bufio.Reader
	// name is the path as the user gave it, or stdinName.
	name string
	// file is nil for standard input.
	file *os.File
	// source is where the bytes come from.
	source   io.Reader
	progress *progress
	// failure is the error, other than the end of the file, that reading met.
	failure error
}

func (j *job) open(ctx context.Context, path string, progress *progress) (*input, error) {
	in := &input{name: stdinName, source: j.Stdin, progress: progress}
	if path != stdinPath {
		file, err := os.Open(path)
		if err != nil {
			return nil, cannotRead(path, err)
		}
		in = &input{name: path, file: file, source: file, progress: progress}
	}
	in.Reader = bufio.NewReaderSize(readerFunc(func(buffer []byte) (int, error) {
		if ctx.Err() != nil {
			in.failure = ctx.Err()
			return 0, in.failure
		}
		n, err := in.source.Read(buffer)
		progress.add(in.name, n)
		if err != nil && !errors.Is(err, io.EOF) {
			in.failure = cannotRead(in.name, err)
		}
		return n, err
	}), headBytes)
	return in, nil
}

// isRegular reports whether the input is a file that can be read again.
func (in *input) isRegular() bool {
	if in.file == nil {
		return false
	}
	info, err := in.file.Stat()
	return err == nil && info.Mode().IsRegular()
}

// restart has an input that has been read to its end go on with another reading of its bytes.
func (in *input) restart(again *io.SectionReader) {
	in.source = again
	if in.progress.Total > 0 {
		in.progress.Total += again.Size()
	}
}

func (in *input) close() {
	if in.file != nil {
		in.file.Close()
	}
}

func cannotRead(name string, err error) error {
	return fmt.Errorf("cannot read %s: %w", name, safefile.Cause(err))
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(buffer []byte) (int, error) { return f(buffer) }

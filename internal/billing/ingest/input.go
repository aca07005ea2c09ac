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
	// failure is the error, other than the end of the file, that reading met.
	failure error
}

func (j *job) open(ctx context.Context, path string, progress *progress) (*input, error) {
	in := &input{name: stdinName}
	source := j.Stdin
	if path != stdinPath {
		file, err := os.Open(path)
		if err != nil {
			return nil, cannotRead(path, err)
		}
		in = &input{name: path, file: file}
		source = file
	}
	in.Reader = bufio.NewReaderSize(readerFunc(func(buffer []byte) (int, error) {
		if ctx.Err() != nil {
			in.failure = ctx.Err()
			return 0, in.failure
		}
		n, err := source.Read(buffer)
		progress.add(in.name, n)
		if err != nil && !errors.Is(err, io.EOF) {
			in.failure = cannotRead(in.name, err)
		}
		return n, err
	}), headBytes)
	return in, nil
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

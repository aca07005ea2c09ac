package schema

import (
	"bytes"
	"io"
	"os"
	"strings"

	"example.com/esla/internal/base/xmltree"
)

// ReadFile reads a document's file, but no more of it than Read needs to refuse
// one that is too large.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	const most = xmltree.MaxBytes + 1
	var data bytes.Buffer
	if info, err := file.Stat(); err == nil {
		data.Grow(int(min(info.Size(), most)) + bytes.MinRead)
	}
	_, err = data.ReadFrom(io.LimitReader(file, most))
	return data.Bytes(), err
}

// Lines decodes a document into the lines that positions count. One that is too
// large to read has none.
func Lines(data []byte) []string {
	if len(data) > xmltree.MaxBytes {
		return nil
	}
	text, _ := xmltree.Decode(data)
	return strings.Split(text, "\n")
}

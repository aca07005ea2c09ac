package schema

import (
	"bytes"
	"io"
	"os"
	"strings"

	"example.com/esla/internal/base/xmltree"
)

// ReadFile returns the content of a document's file. Of a file that is too large, it reads only as much as Read needs
// to refuse it.
func ReadFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	const maxRead = xmltree.MaxBytes + 1
	var data bytes.Buffer
	if info, err := file.Stat(); err == nil {
		data.Grow(int(min(info.Size(), maxRead)) + bytes.MinRead)
	}
	_, err = data.ReadFrom(io.LimitReader(file, maxRead))
	return data.Bytes(), err
}

// Lines decodes a document and returns its lines, as a Position counts them. It returns nil for a document that is
// too large to read.
func Lines(data []byte) []string {
	if len(data) > xmltree.MaxBytes {
		return nil
	}
	text, _ := xmltree.Decode(data)
	return strings.Split(text, "\n")
}

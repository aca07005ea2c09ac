package accesslog

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
	"golang.org/x/text/encoding/unicode"
)

const gzipMagic = "\x1f\x8b"

// otherCompressors maps the first bytes of the compressed files that cannot be read to the program that unpacks them.
var otherCompressors = map[string]string{
	"BZh":              "bunzip2",
	"\xfd7zXZ":         "unxz",
	"\x28\xb5\x2f\xfd": "unzstd",
	"PK\x03\x04":       "unzip",
}

// Decode returns the text of a file, which may be gzipped, and in UTF-8 or UTF-16.
func Decode(log io.Reader) (io.Reader, error) {
	buffered, start, err := peek(log)
	if err != nil {
		return nil, err
	}
	for magic, program := range otherCompressors {
		if strings.HasPrefix(start, magic) {
			return nil, fmt.Errorf("it is compressed, but not with gzip: unpack it with %s", program)
		}
	}
	if strings.HasPrefix(start, gzipMagic) {
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, explain(err)
		}
		buffered, start, err = peek(unzipped)
		if err != nil {
			return nil, explain(err)
		}
	}
	switch {
	case strings.HasPrefix(start, "\xff\xfe") || isWideASCII(start, 1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(buffered), nil
	case strings.HasPrefix(start, "\xfe\xff") || isWideASCII(start, 0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(buffered), nil
	}
	return buffered, nil
}

const peekBytes = 8

// peek returns the first bytes of a stream, and a reader of the whole stream.
func peek(r io.Reader) (*bufio.Reader, string, error) {
	buffered := bufio.NewReaderSize(r, blockBytes/4)
	start, err := buffered.Peek(peekBytes)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return buffered, string(start), err
}

// isWideASCII reports whether every second byte is zero, beginning at the index firstZero, and no other byte is.
func isWideASCII(start string, firstZero int) bool {
	for i := range len(start) {
		if (start[i] == 0) != (i%2 == firstZero) {
			return false
		}
	}
	return len(start) == peekBytes
}

// explain names the cause of a failure to decompress.
func explain(err error) error {
	_, isCorrupt := errors.AsType[flate.CorruptInputError](err)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("the gzip file is cut short, or is still being written: %w", err)
	case isCorrupt || errors.Is(err, gzip.ErrChecksum) || errors.Is(err, gzip.ErrHeader):
		return fmt.Errorf("the gzip file is damaged: %w", err)
	}
	return err
}

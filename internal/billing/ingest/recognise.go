package ingest

import (
	"bytes"
	"io"
	"strings"

	"example.com/esla/internal/base/accesslog"
)

// head returns the start of a file's text, unzipped and in UTF-8, without consuming the file.
func (in *input) head() string {
	raw, _ := in.Peek(headBytes) // The file may be shorter. Its reader meets any other error again.
	decoded, err := accesslog.Decode(bytes.NewReader(raw))
	if err != nil {
		return ""
	}
	text, _ := io.ReadAll(io.LimitReader(decoded, headBytes)) // raw may end in the middle of a gzip stream.
	return string(text)
}

// kind recognises a file by its content. Whatever has no CSV header is taken for a log.
func (in *input) kind() Kind {
	if _, found := findDialect(in.head()); found {
		return CSV
	}
	return Log
}

// isText reports whether a file starts with text. The NUL bytes that copytruncate leaves may come before it.
func (in *input) isText() bool {
	return !strings.ContainsFunc(strings.TrimLeft(in.head(), "\x00"), func(r rune) bool {
		return r < ' ' && !strings.ContainsRune("\t\r\n\x1b", r)
	})
}

// isWorkbook reports whether a file is in the own format of Excel or LibreOffice.
func (in *input) isWorkbook() bool {
	raw, _ := in.Peek(headBytes)
	start := string(raw)
	if strings.HasPrefix(start, "PK\x03\x04") {
		return strings.Contains(start, "xl/") || strings.Contains(start, "opendocument.spreadsheet")
	}
	return strings.HasPrefix(start, "\xd0\xcf\x11\xe0")
}

// mayLackHeader reports whether a file's first line looks like a row of cells.
func (in *input) mayLackHeader() bool {
	const fewestSeparators = 3
	line, _, _ := strings.Cut(in.head(), "\n")
	separators := strings.Count(line, ",") + strings.Count(line, ";") + strings.Count(line, "\t")
	return separators >= fewestSeparators && !strings.ContainsAny(line, "{[")
}

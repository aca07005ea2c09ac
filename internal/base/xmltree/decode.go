package xmltree

import (
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var (
	declaredEncoding = regexp.MustCompile(`^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)["']`)
	unicodeName      = regexp.MustCompile(`(?i)^utf-?(8|(16|32)([lb]e)?)$`)
	lineEnds         = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")
)

const (
	byteOrderMark = "\ufeff"
	saveAsUTF8    = "save the file as UTF-8"
)

// Decode returns a file's text as UTF-8 with \n line ends, which is the text that positions refer to. If there is a
// fault, the text is still fit to display.
func Decode(data []byte) (string, *Fault) {
	from, fault := encodingOf(data)
	text := convert(from, data)
	if strings.Contains(text, "\r") {
		text = lineEnds.Replace(text)
	}
	return strings.TrimLeft(text, byteOrderMark), fault
}

// encodingOf returns a file's encoding, or nil for UTF-8. It trusts the bytes over the declaration where the bytes are
// conclusive, because editors change a file's encoding without changing its declaration.
func encodingOf(data []byte) (encoding.Encoding, *Fault) {
	if wide := wideEncoding(data); wide != nil {
		return wide, nil
	}
	match := declaredEncoding.FindSubmatch(data[:min(len(data), 1024)])
	if match == nil || unicodeName.Match(match[1]) {
		return nil, nil
	}
	name := string(match[1])
	declared := namedEncoding(name)
	if declared == nil {
		return nil, &Fault{
			At:      fileStart,
			Message: fmt.Sprintf("the encoding %q is unknown", name),
			Fix:     saveAsUTF8 + ", and declare that",
		}
	}
	// Text in a legacy encoding is almost never valid UTF-8 by chance.
	if utf8.Valid(data) && utf8.RuneCount(data) < len(data) {
		return nil, &Fault{
			At:      fileStart,
			Message: fmt.Sprintf("the file declares %s, but its letters read as UTF-8", name),
			Fix:     `declare encoding="UTF-8"`,
		}
	}
	return declared, nil
}

// convert decodes data to UTF-8. It cannot fail: decoders put U+FFFD for invalid bytes, and the parser refuses that
// character.
func convert(from encoding.Encoding, data []byte) string {
	if from == nil {
		return string(data)
	}
	text, _ := from.NewDecoder().Bytes(data)
	return string(text)
}

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, or by the
// zero bytes in the first character.
func wideEncoding(data []byte) encoding.Encoding {
	if len(data) < 4 {
		return nil
	}
	first := string(data[:2])
	switch {
	case first == "\x00\x00":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case data[2] == 0 && data[3] == 0:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case first == "\xfe\xff" || data[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case first == "\xff\xfe" || data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	return nil
}

// namedEncoding returns the encoding that has a name, or nil. It prefers the web's table, which reads ISO-8859-1 as
// windows-1252, because files that declare the former are really in the latter.
func namedEncoding(name string) encoding.Encoding {
	for _, spelling := range []string{name, strings.ReplaceAll(name, "-", "")} {
		if found, err := htmlindex.Get(spelling); err == nil && found != encoding.Replacement {
			return found
		}
	}
	found, _ := ianaindex.IANA.Encoding(name)
	return found
}

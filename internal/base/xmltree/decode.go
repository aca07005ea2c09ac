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

// Decode gives a file's text as UTF-8 with \n line ends, which is what
// positions count in. With a fault, the text is still good for showing.
func Decode(data []byte) (string, *Fault) {
	text, fault := transcode(data)
	if strings.Contains(text, "\r") {
		text = lineEnds.Replace(text)
	}
	return strings.TrimLeft(text, byteOrderMark), fault
}

// transcode trusts the bytes over the declaration where they can tell, because
// editors change the one without the other.
func transcode(data []byte) (string, *Fault) {
	if wide := wideEncoding(data); wide != nil {
		return convert(wide, data), nil
	}
	match := declaredEncoding.FindSubmatch(data[:min(len(data), 1024)])
	if match == nil || unicodeName.Match(match[1]) {
		return string(data), nil
	}
	name := string(match[1])
	start := Position{1, 1}
	declared := namedEncoding(name)
	if declared == nil {
		return string(data), &Fault{start, fmt.Sprintf("the encoding %q is unknown", name), saveAsUTF8 + ", and declare that"}
	}
	// Text in a legacy encoding is almost never valid UTF-8 by chance.
	if utf8.Valid(data) && utf8.RuneCount(data) < len(data) {
		return string(data), &Fault{
			start, fmt.Sprintf("the file declares %s, but its letters read as UTF-8", name),
			`declare encoding="UTF-8"`,
		}
	}
	return convert(declared, data), nil
}

// convert cannot fail: decoders put U+FFFD for bytes that mean nothing, and the
// parser refuses that character.
func convert(from encoding.Encoding, data []byte) string {
	text, _ := from.NewDecoder().Bytes(data)
	return string(text)
}

// wideEncoding recognises UTF-16 and UTF-32 by a byte-order mark, or by the
// zero bytes in the first character.
func wideEncoding(data []byte) encoding.Encoding {
	if len(data) < 4 {
		return nil
	}
	switch first := string(data[:2]); {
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

// namedEncoding prefers the web's table, in which ISO-8859-1 is windows-1252,
// as it is in the files that claim it.
func namedEncoding(name string) encoding.Encoding {
	for _, spelling := range []string{name, strings.ReplaceAll(name, "-", "")} {
		if found, err := htmlindex.Get(spelling); err == nil && found != encoding.Replacement {
			return found
		}
	}
	found, _ := ianaindex.IANA.Encoding(name)
	return found
}

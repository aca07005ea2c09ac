package xmltree

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// nameStarts has the characters beyond ASCII that can start a name. The ranges in this file are those of XML 1.0, fifth
// edition, sections 2.2 and 2.3.
var nameStarts = &unicode.RangeTable{
	R16: []unicode.Range16{
		{Lo: 0xC0, Hi: 0xD6, Stride: 1},
		{Lo: 0xD8, Hi: 0xF6, Stride: 1},
		{Lo: 0xF8, Hi: 0x2FF, Stride: 1},
		{Lo: 0x370, Hi: 0x37D, Stride: 1},
		{Lo: 0x37F, Hi: 0x1FFF, Stride: 1},
		{Lo: 0x200C, Hi: 0x200D, Stride: 1},
		{Lo: 0x2070, Hi: 0x218F, Stride: 1},
		{Lo: 0x2C00, Hi: 0x2FEF, Stride: 1},
		{Lo: 0x3001, Hi: 0xD7FF, Stride: 1},
		{Lo: 0xF900, Hi: 0xFDCF, Stride: 1},
		{Lo: 0xFDF0, Hi: 0xFFFD, Stride: 1},
	},
	R32: []unicode.Range32{{Lo: 0x10000, Hi: 0xEFFFF, Stride: 1}},
}

func isNameChar(r rune, first bool) bool {
	switch {
	case r >= 'a' && r <= 'z', r >= 'A' && r <= 'Z', r == '_', r == ':':
		return true
	case r >= '0' && r <= '9', r == '-', r == '.', r == 0xB7, r >= 0x300 && r <= 0x36F, r == 0x203F, r == 0x2040:
		return !first
	}
	return r >= utf8.RuneSelf && unicode.Is(nameStarts, r)
}

// leadingName returns the XML name that text starts with, if any.
func leadingName(text string) string {
	for i, r := range text {
		lower := r | ' ' // a fast path for ASCII letters
		if (lower < 'a' || lower > 'z') && !isNameChar(r, i == 0) {
			return text[:i]
		}
	}
	return text
}

// isChar reports whether XML allows a character.
func isChar(r rune) bool {
	if r < ' ' {
		return r == '\t' || r == '\n' || r == '\r'
	}
	return utf8.ValidRune(r) && r != 0xFFFE && r != 0xFFFF
}

// leadingSpace returns the number of white space bytes that text starts with.
func leadingSpace(text string) int {
	n := 0
	for n < len(text) && (text[n] == ' ' || text[n] == '\n' || text[n] == '\t') {
		n++
	}
	return n
}

// leadingASCII returns the number of bytes at the start of text that are ASCII characters which XML allows.
func leadingASCII(text string) int {
	n := 0
	// The subtraction wraps round for a control character, so one comparison checks both ends of the range.
	for n < len(text) && (text[n]-' ' < utf8.RuneSelf-' ' || text[n] == '\n' || text[n] == '\t') {
		n++
	}
	return n
}

// checkCharacters records a fault at the first character that XML forbids or that did not survive decoding.
func (p *parser) checkCharacters() bool {
	plain := leadingASCII(p.text)
	p.ascii = plain == len(p.text)
	for i, r := range p.text[plain:] {
		i += plain
		switch {
		case r == utf8.RuneError:
			return p.fault(i, "this character is damaged, or the file is in an encoding that it does not declare",
				saveAsUTF8+`, or name its encoding on the first line, `+
					`like <?xml version="1.0" encoding="windows-1252"?>`)
		case !isChar(r):
			return p.fault(i, fmt.Sprintf("XML does not allow the control character %U", r), "delete it")
		}
	}
	return true
}

// unescape resolves the references in raw, which starts at offset. A reference that cannot be resolved is a fault, and
// stays as it is.
func (p *parser) unescape(raw string, offset int) string {
	if !strings.Contains(raw, "&") {
		return raw
	}
	var out strings.Builder
	for i := 0; i < len(raw); i++ {
		if raw[i] != '&' {
			out.WriteByte(raw[i])
			continue
		}
		r, length := p.reference(raw[i+1:], offset+i)
		out.WriteRune(r)
		i += length
	}
	return out.String()
}

var predefinedEntities = map[string]rune{"lt": '<', "gt": '>', "amp": '&', "apos": '\'', "quot": '"'}

// reference reads the reference that follows an ampersand. It returns the character, and the number of bytes used.
func (p *parser) reference(text string, offset int) (r rune, length int) {
	const maxLength = 256
	name, _, closed := strings.Cut(text[:min(len(text), maxLength)], ";")
	if r, ok := predefinedEntities[name]; ok && closed {
		return r, len(name) + 1
	}
	digits, numeric := strings.CutPrefix(name, "#")
	switch {
	case closed && numeric:
		base := 10
		if hex, ok := strings.CutPrefix(digits, "x"); ok {
			digits = hex
			base = 16
		}
		if code, err := strconv.ParseUint(digits, base, 31); err == nil && isChar(rune(code)) {
			return rune(code), len(name) + 1
		}
		p.fault(offset, fmt.Sprintf("%q is not a character that XML allows", "&"+name+";"), "delete it")
	case closed && name != "" && leadingName(name) == name:
		message := fmt.Sprintf("&%s; is an entity, and entities are never expanded", name)
		p.fault(offset, message, "write the text itself")
	default:
		p.fault(offset, "a lone & is not allowed in XML", "write &amp;")
	}
	return '&', 0
}

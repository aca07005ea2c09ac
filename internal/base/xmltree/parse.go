package xmltree

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Parse reads a document. It continues after a fault that leaves the structure certain, and stops at the first fault
// that does not.
func Parse(data []byte) *Document {
	if len(data) > MaxBytes {
		message := fmt.Sprintf("the file is larger than the limit of %d MiB", MaxBytes>>20)
		return &Document{Faults: []Fault{{At: fileStart, Message: message}}}
	}
	text, fault := Decode(data)
	if fault != nil {
		return &Document{Faults: []Fault{*fault}}
	}
	p := parser{Document: &Document{}, text: text, known: fileStart}
	p.Complete = p.checkCharacters() && p.document()
	return p.Document
}

// parser builds a Document from decoded text. A method that reads a construct, or records a fault, returns whether
// parsing can continue.
type parser struct {
	*Document
	text   string
	ascii  bool // the text is all ASCII, so columns are bytes
	offset int

	// known is the last position that was computed, which is that of knownOffset.
	knownOffset int
	known       Position

	open         []openElement
	siblings     []*Element // the children so far of every open element
	spare        []Element  // allocated, and not yet used
	elementCount int

	pending    []Note // notes that wait for the next tag
	lastTag    tag
	sawDoctype bool
}

// tag is a start or an end tag. Notes that end the tag's line belong to it.
type tag struct {
	element *Element
	closing bool
	hasNote bool // a note on the same line already belongs to the tag
	end     int  // the offset after the tag, or after its last note
}

// openElement is an element whose end tag has not been read yet.
type openElement struct {
	*Element
	firstChild int    // an index in parser.siblings
	joined     []byte // its text, once that comes in more than one piece
}

// position returns the line and column of an offset. It counts on from the last position, so it is quick while offsets
// increase.
func (p *parser) position(offset int) Position {
	if offset < p.knownOffset {
		p.knownOffset = 0
		p.known = fileStart
	}
	passed := p.text[p.knownOffset:offset]
	for end := strings.IndexByte(passed, '\n'); end >= 0; end = strings.IndexByte(passed, '\n') {
		p.known = Position{Line: p.known.Line + 1, Column: 1}
		passed = passed[end+1:]
	}
	if p.ascii {
		p.known.Column += len(passed)
	} else {
		p.known.Column += utf8.RuneCountInString(passed)
	}
	p.knownOffset = offset
	return p.known
}

// fault records a fault, and returns false for the callers that must stop.
func (p *parser) fault(offset int, message, fix string) bool {
	if len(p.Faults) < maxFaults {
		p.Faults = append(p.Faults, Fault{At: p.position(offset), Message: message, Fix: fix})
	}
	return false
}

func (p *parser) rest() string { return p.text[p.offset:] }

// skip consumes a prefix, and reports whether it was there.
func (p *parser) skip(prefix string) bool {
	found := strings.HasPrefix(p.rest(), prefix)
	if found {
		p.offset += len(prefix)
	}
	return found
}

// skipSpace consumes white space, and reports whether there was any.
func (p *parser) skipSpace() bool {
	n := leadingSpace(p.rest())
	p.offset += n
	return n > 0
}

func (p *parser) name() string {
	name := leadingName(p.rest())
	p.offset += len(name)
	return name
}

func (p *parser) document() bool {
	p.skipSpace() // XML forbids it before the declaration, but it is harmless
	if !p.declaration() {
		return false
	}
	for p.offset < len(p.text) {
		if !p.next() || len(p.Faults) == maxFaults {
			return false
		}
	}
	if len(p.open) > 0 {
		inner := p.open[len(p.open)-1]
		p.Faults = append(p.Faults, Fault{
			At:      inner.At,
			Message: "the file ends before " + inner.Name + " is closed",
			Fix:     "add </" + inner.Name + ">",
		})
		return false
	}
	if p.Root == nil {
		return p.fault(0, "the file holds no XML document", "")
	}
	p.Epilog = p.pending
	return true
}

// next reads one piece of markup or text.
func (p *parser) next() bool {
	rest := p.rest()
	switch {
	case rest[0] != '<':
		return p.characterData()
	case strings.HasPrefix(rest, "</"):
		return p.endTag()
	case strings.HasPrefix(rest, "<?"):
		return p.instruction()
	case !strings.HasPrefix(rest, "<!"):
		return p.startTag()
	case strings.HasPrefix(rest, "<!--"):
		return p.comment()
	case strings.HasPrefix(rest, "<![CDATA[") && len(p.open) > 0:
		return p.cdata()
	case strings.HasPrefix(rest, "<!DOCTYPE") && p.Root == nil && !p.sawDoctype:
		return p.doctype()
	}
	return p.fault(p.offset, "this declaration is not allowed here", "if it is a comment, write <!-- like this -->")
}

func (p *parser) characterData() bool {
	start := p.offset
	p.skipSpace()
	first := p.offset
	length := strings.IndexByte(p.rest(), '<')
	if length < 0 {
		length = len(p.rest())
	}
	p.offset += length
	if len(p.open) == 0 {
		if length == 0 {
			return true
		}
		return p.fault(first, "there is text outside the root element", "delete it, or make it a comment")
	}
	if p.open[len(p.open)-1].Text == "" {
		start = first
	}
	raw := p.text[start:p.offset]
	if raw == "" {
		return true
	}
	if i := strings.Index(raw, "]]>"); i >= 0 {
		p.fault(start+i, "]]> is not allowed in text", "write ]]&gt;")
	}
	at := p.position(start)
	p.addText(p.unescape(raw, start), at)
	return true
}

func (p *parser) cdata() bool {
	start := p.offset
	text, _, closed := strings.Cut(p.rest()[len("<![CDATA["):], "]]>")
	if !closed {
		return p.fault(start, "this CDATA section is never closed", "add ]]>")
	}
	p.offset += len("<![CDATA[") + len(text) + len("]]>")
	p.addText(text, p.position(start))
	return true
}

func (p *parser) addText(text string, at Position) {
	inner := &p.open[len(p.open)-1]
	switch {
	case inner.Text == "":
		inner.Text = text
		inner.TextAt = at
	case inner.joined == nil:
		inner.joined = []byte(inner.Text + text)
	default:
		inner.joined = append(inner.joined, text...)
	}
}

package xmltree

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Parse reads a document. It reads on past the faults that leave the structure
// certain, and stops at the first that does not.
func Parse(data []byte) *Document {
	start := Position{1, 1}
	if len(data) > MaxBytes {
		return &Document{Faults: []Fault{{At: start, Message: fmt.Sprintf("the file is larger than the limit of %d MiB", MaxBytes>>20)}}}
	}
	text, fault := Decode(data)
	if fault != nil {
		return &Document{Faults: []Fault{*fault}}
	}
	p := parser{Document: &Document{}, text: text, known: start}
	p.Complete = p.checkCharacters() && p.document()
	return p.Document
}

// A parser's methods that give a bool say whether reading can go on.
type parser struct {
	*Document
	text   string
	ascii  bool // the text is, so columns are bytes
	offset int

	knownOffset int // the last offset whose position was worked out
	known       Position

	open     []openElement
	siblings []*Element // the children so far of every open element
	spare    []Element
	elements int

	pending    []Note // notes that wait for the next tag
	lastTag    tag
	sawDoctype bool
}

// tag is a start or an end tag, which the notes that end its line belong to.
type tag struct {
	element *Element
	closing bool
	noted   bool // it has such a note
	end     int  // of itself, or of its last note
}

type openElement struct {
	*Element
	firstChild int    // in parser.siblings
	joined     []byte // its text, once that comes in more than one piece
}

func (p *parser) position(offset int) Position {
	if offset < p.knownOffset {
		p.knownOffset = 0
		p.known = Position{1, 1}
	}
	passed := p.text[p.knownOffset:offset]
	for end := strings.IndexByte(passed, '\n'); end >= 0; end = strings.IndexByte(passed, '\n') {
		p.known = Position{p.known.Line + 1, 1}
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

// fault records a fault, and gives false for the callers that must stop.
func (p *parser) fault(offset int, message, fix string) bool {
	if len(p.Faults) < maxFaults {
		p.Faults = append(p.Faults, Fault{p.position(offset), message, fix})
	}
	return false
}

func (p *parser) rest() string { return p.text[p.offset:] }

func (p *parser) skip(prefix string) bool {
	found := strings.HasPrefix(p.rest(), prefix)
	if found {
		p.offset += len(prefix)
	}
	return found
}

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
		p.Faults = append(p.Faults, Fault{inner.At, "the file ends before " + inner.Name + " is closed", "add </" + inner.Name + ">"})
		return false
	}
	if p.Root == nil {
		return p.fault(0, "the file holds no XML document", "")
	}
	p.Epilog = p.pending
	return true
}

func (p *parser) next() bool {
	switch rest := p.rest(); {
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
		return length == 0 || p.fault(first, "there is text outside the root element", "delete it, or make it a comment")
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
	switch inner := &p.open[len(p.open)-1]; {
	case inner.Text == "":
		inner.Text = text
		inner.TextAt = at
	case inner.joined == nil:
		inner.joined = []byte(inner.Text + text)
	default:
		inner.joined = append(inner.joined, text...)
	}
}

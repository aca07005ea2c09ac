package xmltree

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
)

// Patch changes parts of a document and leaves every other byte as it is: the encoding, the line ends, the layout and
// the comments. New elements follow the document's indentation. The changes must be to different parts of the tree,
// which goes on describing the original.
type Patch struct {
	Root *Element

	encoding encoding.Encoding
	// text is the document as UTF-8, with its own line ends and any byte-order mark.
	text string
	// lineStarts holds the offset in text of each line.
	lineStarts []int
	lineEnd    string
	splices    []splice
}

// splice replaces the text between two offsets.
type splice struct {
	from, to int
	text     string
}

var (
	anyLineEnd    = regexp.MustCompile(`\r\r\n|\r\n|\r|\n`)
	attributeText = regexp.MustCompile(`^[^=]*=\s*("[^"]*"|'[^']*')`)
)

// NewPatch starts to change a well-formed document.
func NewPatch(data []byte) (*Patch, error) {
	doc := Parse(data)
	if len(doc.Faults) > 0 {
		return nil, errors.New(doc.Faults[0].Message)
	}
	p := &Patch{Root: doc.Root, lineEnd: "\n"}
	p.encoding, _ = encodingOf(data)
	p.text = convert(p.encoding, data)
	if same, err := p.Bytes(); err != nil || !bytes.Equal(same, data) {
		return nil, errors.New("it cannot be changed in its present encoding: " + saveAsUTF8)
	}
	p.lineStarts = []int{len(p.text) - len(strings.TrimLeft(p.text, byteOrderMark))}
	for _, span := range anyLineEnd.FindAllStringIndex(p.text, -1) {
		p.lineStarts = append(p.lineStarts, span[1])
	}
	if first := anyLineEnd.FindString(p.text); first != "" {
		p.lineEnd = first
	}
	return p, nil
}

// Bytes returns the changed document. A character that its encoding lacks is written as a reference.
func (p *Patch) Bytes() ([]byte, error) {
	slices.SortStableFunc(p.splices, func(a, b splice) int { return a.from - b.from })
	var text []byte
	done := 0
	for _, s := range p.splices {
		text = append(text, p.text[done:s.from]...)
		text = append(text, s.text...)
		done = s.to
	}
	text = append(text, p.text[done:]...)
	if p.encoding == nil {
		return text, nil
	}
	return encoding.HTMLEscapeUnsupported(p.encoding.NewEncoder()).Bytes(text)
}

// SetAttribute gives an element's attribute a value. A new attribute goes after the one named after, or else first.
func (p *Patch) SetAttribute(e *Element, name, value, after string) {
	text := name + `="` + attributeEscapes.Replace(textEscapes.Replace(value)) + `"`
	if old := e.Attribute(name); old != nil {
		if old.Value != value {
			p.replace(p.offset(old.At), p.attributeEnd(old), text)
		}
		return
	}
	at := p.offset(e.At) + len("<") + len(e.Name)
	if previous := e.Attribute(after); previous != nil {
		at = p.attributeEnd(previous)
	}
	p.replace(at, at, " "+text)
}

// RemoveAttribute removes an element's attribute, if it has it.
func (p *Patch) RemoveAttribute(e *Element, name string) {
	if old := e.Attribute(name); old != nil {
		p.replace(p.skipSpaceBack(p.offset(old.At)), p.attributeEnd(old), "")
	}
}

// InsertAfter adds an element after a sibling, and after the comments that end the sibling's line.
func (p *Patch) InsertAfter(sibling, e *Element) {
	at := p.offset(sibling.End)
	if sibling.Notes != nil && len(sibling.Notes.Closing) > 0 {
		at = p.noteEnd(sibling.Notes.Closing[len(sibling.Notes.Closing)-1])
	}
	p.replace(at, at, p.onNewLines(e, p.indentOf(sibling)))
}

// SetOnlyChild replaces the children of an element, which has no text, by one child, or by none if child is nil. The
// comments that were within the element stay within it.
func (p *Patch) SetOnlyChild(parent, child *Element) {
	if child == nil && len(parent.Children) == 0 {
		return
	}
	tagEnd := p.offset(parent.At) + len("<") + len(parent.Name)
	if n := len(parent.Attributes); n > 0 {
		tagEnd = p.attributeEnd(&parent.Attributes[n-1])
	}
	indent := p.indentOf(parent)
	inner := indent + p.indentUnit()
	var content strings.Builder
	for _, note := range notesWithin(parent) {
		content.WriteString(p.lineEnd + inner + strings.ReplaceAll(note.Markup, "\n", p.lineEnd))
	}
	if child != nil {
		content.WriteString(p.onNewLines(child, inner))
	}
	text := "/>"
	if content.Len() > 0 {
		text = ">" + content.String() + p.lineEnd + indent + "</" + parent.Name + ">"
	}
	p.replace(tagEnd, p.offset(parent.End), text)
}

// notesWithin returns the notes between an element's tags, in the document's order.
func notesWithin(e *Element) []Note {
	var own Notes
	if e.Notes != nil {
		own = *e.Notes
	}
	notes := slices.Clone(own.Opening)
	for _, child := range e.Children {
		if child.Notes == nil {
			notes = append(notes, notesWithin(child)...)
		} else {
			notes = slices.Concat(notes, child.Notes.Before, notesWithin(child), child.Notes.Closing)
		}
	}
	return append(notes, own.Inside...)
}

// onNewLines writes an element with a line end before each of its lines.
func (p *Patch) onNewLines(e *Element, indent string) string {
	var w writer
	w.element(e, "")
	var text strings.Builder
	for line := range strings.Lines(w.String()) {
		markup := strings.TrimLeft(line, " ")
		depth := (len(line) - len(markup)) / len("  ")
		text.WriteString(p.lineEnd + indent + strings.Repeat(p.indentUnit(), depth) + strings.TrimSuffix(markup, "\n"))
	}
	return text.String()
}

// indentOf returns the white space that starts the line of an element's start tag.
func (p *Patch) indentOf(e *Element) string {
	line := p.text[p.lineStarts[e.At.Line-1]:]
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}

// indentUnit returns one level of the document's indentation, which is two spaces if it has none.
func (p *Patch) indentUnit() string {
	for _, child := range p.Root.Children {
		if unit := strings.TrimPrefix(p.indentOf(child), p.indentOf(p.Root)); unit != "" {
			return unit
		}
	}
	return "  "
}

func (p *Patch) replace(from, to int, text string) {
	p.splices = append(p.splices, splice{from: from, to: to, text: text})
}

func (p *Patch) offset(at Position) int {
	offset := p.lineStarts[at.Line-1]
	for range at.Column - 1 {
		_, size := utf8.DecodeRuneInString(p.text[offset:])
		offset += size
	}
	return offset
}

func (p *Patch) attributeEnd(a *Attribute) int {
	start := p.offset(a.At)
	return start + len(attributeText.FindString(p.text[start:]))
}

func (p *Patch) noteEnd(n Note) int {
	lines := strings.Split(n.Markup, "\n")
	if len(lines) == 1 {
		return p.offset(n.At) + len(n.Markup)
	}
	return p.lineStarts[n.At.Line+len(lines)-2] + len(lines[len(lines)-1])
}

// skipSpaceBack returns the start of the white space that ends at an offset.
func (p *Patch) skipSpaceBack(offset int) int {
	return len(strings.TrimRight(p.text[:offset], " \t\r\n"))
}

// Package xmltree reads XML into a tree that keeps positions and comments, and
// writes such a tree back.
//
// It has a parser of its own because encoding/xml, and the libraries built on
// it, accept two roots and repeated attributes, keep no position for an
// attribute, and take longer to tokenize a file than validation may take in
// all. Tests compare it with libxml2. It never loads a DTD or expands an entity.
package xmltree

// Limits on a document, far above real use. Parse refuses a document that exceeds any of them.
const (
	MaxBytes      = 32 << 20
	MaxDepth      = 64
	MaxElements   = 1_000_000
	MaxAttributes = 256
)

// maxFaults is the number of faults after which the parser gives up on a file.
const maxFaults = 100

// Position is a line and a column in characters, both from 1.
type Position struct{ Line, Column int }

// fileStart is the position of a file's first character.
var fileStart = Position{Line: 1, Column: 1}

// Fault is a place where a document is not well-formed.
type Fault struct {
	At           Position
	Message, Fix string
}

// Document is a parsed file.
type Document struct {
	// Root is nil if reading stopped before the root element.
	Root *Element
	// Complete is false if a fault stopped the reading part way.
	Complete bool
	// Epilog holds the notes after the root element. The notes before it are in Root.Notes.Before.
	Epilog []Note
	Faults []Fault
}

// Element is an XML element.
type Element struct {
	Name       string
	At, End    Position // of its first character, and just past its last
	Attributes []Attribute
	Children   []*Element
	// Text joins the character data directly inside, leaving out white space
	// that comes before any other text. TextAt is where it starts.
	Text   string
	TextAt Position
	// Notes is nil if the element has none.
	Notes *Notes
}

// Attribute is an attribute with its references resolved.
type Attribute struct {
	Name, Value string
	At          Position
}

// Note is markup that carries no data, as it was written: a comment, a processing instruction or the DOCTYPE.
type Note struct {
	Markup string
	At     Position
}

// Notes are the notes that belong to an element and move with it.
type Notes struct {
	Before  []Note // between the previous tag and the start tag
	Opening []Note // ending the line of the start tag
	Inside  []Note // before the end tag
	Closing []Note // ending the line of the end tag
}

// ensureNotes returns the element's Notes, which it creates if there are none.
func (e *Element) ensureNotes() *Notes {
	if e.Notes == nil {
		e.Notes = &Notes{}
	}
	return e.Notes
}

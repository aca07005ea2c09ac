// Package draft is a document under edit: what it has, what may be done to it,
// and how to undo that. It knows no element by name, only the document model and
// the house model, and nothing of the screen.
//
// Each version is the bytes that saving would write. A change is made to a copy of
// the tree, written out and read again, so the positions of findings always fit,
// undo restores every byte, and a change can be tried before it is offered.
package draft

import (
	"bytes"
	"slices"
	"time"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/internal/house"
	"example.com/esla/schema"
)

// Setting is what surrounds a draft.
type Setting struct {
	// Model may be nil for an existing document, which then says what it is.
	Model *schema.Model
	// House applies only to a contract.
	House *house.Model
	Now   time.Time
	// Lookup lists the things outside the document that a value may name. If the
	// referent is a service, contract is the file that has it.
	Lookup func(of schema.Referent, contract string) []string
}

// Draft is a document under edit.
type Draft struct {
	Setting
	// Fresh says that nobody has agreed to the document yet, so that a value may
	// follow the one that it echoes.
	Fresh bool

	current    *version
	undo, redo []*version
	// base is the version before the run of keystrokes at typing, if there is one.
	base   *version
	typing Path

	// saved is what is on disk, and resaved is how it would be written afresh.
	saved, resaved []byte
}

// version is one state of the document.
type version struct {
	content []byte
	// tree is nil if the content cannot be shown as a form.
	tree     *xmltree.Document
	breaches []breach
	// focus is where the change that made it was.
	focus Path
}

// New starts a document from its model's recipe and the starters.
func New(s Setting) *Draft {
	d := &Draft{Setting: s, Fresh: true}
	empty := d.read([]byte("<" + s.Model.Root.Name + "/>"))
	empty.breaches = nil
	d.current = d.try(empty, func(e *edit) Path {
		if recipes := s.Model.Root.Recipes; recipes != nil {
			*e.root.element = *cook(recipes[0])
		}
		e.complete(e.root, withStarters)
		return ""
	})
	d.current.focus = ""
	return d
}

// Open starts from what is in a file.
func Open(s Setting, content []byte) *Draft {
	d := &Draft{Setting: s}
	d.current = d.read(content)
	d.MarkSaved()
	return d
}

func (d *Draft) read(content []byte) *version {
	v := &version{content: content}
	doc := schema.Read("", content, d.Model)
	if doc.Root == nil || slices.ContainsFunc(doc.Faults, func(f schema.Fault) bool { return f.Rule == schema.RuleSyntax }) {
		return v
	}
	d.Model = doc.Model
	if d.Model != schema.Contract {
		d.House = nil
	}
	v.tree = xmltree.Parse(content)
	v.breaches = d.locateBreaches(v, d.House.Check(doc.Root))
	return v
}

func (d *Draft) rootOf(v *version) Part { return Part{Place: d.Model.Top(), element: v.tree.Root} }

// At finds a part of the present version, which must be Structured.
func (d *Draft) At(path Path) Part { return d.rootOf(d.current).at(path) }

// Content is what saving would write.
func (d *Draft) Content() []byte { return d.current.content }

// Structured is false while the document can be mended only as text.
func (d *Draft) Structured() bool { return d.current.tree != nil }

// Unsaved reports whether the content differs from the file's.
func (d *Draft) Unsaved() bool { return !bytes.Equal(d.current.content, d.saved) }

// Touched reports whether anything has been done that quitting would lose.
func (d *Draft) Touched() bool { return d.Unsaved() && (d.saved != nil || len(d.undo) > 0) }

// MarkSaved notes that the content is now the file's.
func (d *Draft) MarkSaved() {
	d.saved = d.current.content
	d.resaved = nil
	if d.Structured() {
		d.resaved = d.current.tree.Bytes()
	}
}

// write gives the file's own bytes for a tree that says just what the file does,
// and keeps the file's line ends for any other.
func (d *Draft) write(tree *xmltree.Document) []byte {
	content := tree.Bytes()
	if bytes.Equal(content, d.resaved) {
		return d.saved
	}
	return d.withLineEnds(content)
}

func (d *Draft) withLineEnds(content []byte) []byte {
	if bytes.Contains(d.saved, []byte("\r\n")) {
		return bytes.ReplaceAll(content, []byte("\n"), []byte("\r\n"))
	}
	return content
}

// take makes a version the present one, as one step to undo.
func (d *Draft) take(next *version) Path {
	d.base = nil
	if !bytes.Equal(next.content, d.current.content) {
		d.undo = append(d.undo, d.current)
		d.redo = nil
		d.current = next
	}
	return next.focus
}

// retake is take for a run of keystrokes at one path, which together are one
// step. Each is applied to the version before the run, so that what a half-typed
// value sets off goes away again with the next key.
func (d *Draft) retake(path Path, change func(base *version) *version) Path {
	if d.base == nil || d.typing != path {
		d.base = d.current
	} else if d.current != d.base {
		d.current = d.base
		d.undo = d.undo[:len(d.undo)-1]
	}
	base := d.base
	focus := d.take(change(base))
	d.base = base
	d.typing = path
	return focus
}

// TypeSource replaces the whole text, as part of a run of keystrokes on one line.
func (d *Draft) TypeSource(content []byte) {
	d.retake(Path("").child(noField, 0), func(*version) *version { return d.read(d.withLineEnds(content)) })
}

// Replace takes other content, as one step to undo.
func (d *Draft) Replace(content []byte) { d.take(d.read(content)) }

// Undo goes back one step, and gives the path of the change.
func (d *Draft) Undo() (Path, bool) {
	path := d.current.focus
	return path, d.shift(&d.undo, &d.redo)
}

// Redo takes an undone step again, and gives the path of the change.
func (d *Draft) Redo() (Path, bool) {
	done := d.shift(&d.redo, &d.undo)
	return d.current.focus, done
}

func (d *Draft) shift(from, to *[]*version) bool {
	last := len(*from) - 1
	d.base = nil
	if last < 0 {
		return false
	}
	*to = append(*to, d.current)
	d.current = (*from)[last]
	*from = (*from)[:last]
	return true
}

// Package draft holds a document that is being edited: its contents, the changes that are valid at each point, and
// the undo history. It works from the document model and the house model alone, so it names no XML element, and it
// knows nothing about the screen.
//
// Each version of a draft is the bytes that saving would write. A change is made to a copy of the XML tree, which is
// then serialized and parsed again. As a result, the positions of findings always match the content, undo restores
// every byte, and a change can be tested against the house model before it is offered to the user.
package draft

import (
	"bytes"
	"slices"
	"time"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/internal/house"
	"example.com/esla/schema"
)

// Options holds what a draft needs to know besides its own content.
type Options struct {
	// Model is the kind of document. It may be nil for an existing document, whose content then decides.
	Model *schema.Model
	// House is the provider's house model, or nil. It applies only to contracts.
	House *house.Model
	// Now is the time from which default dates are computed.
	Now time.Time
	// Lookup lists the names outside the document that a value may refer to. If the referent is a service, contract
	// is the file that defines the service.
	Lookup func(referent schema.Referent, contract string) []string
}

// Draft is a document that is being edited, with its undo history. It is not safe for concurrent use.
type Draft struct {
	Options
	// IsNew is true while nobody has agreed to the document. Only then does a change to one value update the values
	// that were derived from it.
	IsNew bool

	current    *version
	undo, redo []*version

	// Consecutive keystrokes at one path form a single undo step. beforeTyping is the version from before the first
	// of them, or nil if the user is not typing. typingAt is the path.
	beforeTyping *version
	typingAt     Path

	// saved is the content on disk. savedFormatted is the same document as this package would serialize it.
	saved, savedFormatted []byte
}

// version is one state of the document.
type version struct {
	content []byte
	// tree is nil if the content cannot be shown as a form.
	tree     *xmltree.Document
	breaches []breach
	// focus is the path of the change that produced this version.
	focus Path
}

// New creates a document from its model's first recipe, and fills in the starter values.
func New(options Options) *Draft {
	d := &Draft{Options: options, IsNew: true}
	empty := d.parse([]byte("<" + options.Model.Root.Name + "/>"))
	empty.breaches = nil // so that every breach counts as new, and the required parts are added
	d.current = d.applyWithHouseRules(empty, func(e *edit) Path {
		if recipes := options.Model.Root.Recipes; recipes != nil {
			*e.root.element = *parseRecipe(recipes[0])
		}
		e.complete(e.root, withStarters)
		return ""
	})
	d.current.focus = ""
	return d
}

// Open creates a draft from the content of an existing file.
func Open(options Options, content []byte) *Draft {
	d := &Draft{Options: options}
	d.current = d.parse(content)
	d.MarkSaved()
	return d
}

// parse returns the version that has the given content. If the content is well-formed, parse also sets the draft's
// model, and drops the house model unless the document is a contract.
func (d *Draft) parse(content []byte) *version {
	v := &version{content: content}
	doc := schema.Read("", content, d.Model)
	isSyntaxError := func(fault schema.Fault) bool { return fault.Rule == schema.RuleSyntax }
	if doc.Root == nil || slices.ContainsFunc(doc.Faults, isSyntaxError) {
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

// At returns the part at a path in the current version. The draft must be Structured.
func (d *Draft) At(path Path) Part { return d.rootOf(d.current).at(path) }

// Content returns the bytes that saving would write.
func (d *Draft) Content() []byte { return d.current.content }

// Structured reports whether the document can be shown as a form. If not, it can be fixed only as text.
func (d *Draft) Structured() bool { return d.current.tree != nil }

// DiffersFromFile reports whether the content differs from the content on disk.
func (d *Draft) DiffersFromFile() bool { return !bytes.Equal(d.current.content, d.saved) }

// HasUnsavedEdits reports whether quitting would lose work. A new document that the user has not changed differs from
// its file, but has no unsaved edits.
func (d *Draft) HasUnsavedEdits() bool {
	return d.DiffersFromFile() && (d.saved != nil || len(d.undo) > 0)
}

// MarkSaved records that the current content is now on disk.
func (d *Draft) MarkSaved() {
	d.saved = d.current.content
	d.savedFormatted = nil
	if d.Structured() {
		d.savedFormatted = d.current.tree.Bytes()
	}
}

// serialize returns the bytes for a tree. If the tree is equivalent to the saved file, they are that file's exact
// bytes. Otherwise they are formatted afresh, with the file's line endings.
func (d *Draft) serialize(tree *xmltree.Document) []byte {
	content := tree.Bytes()
	if bytes.Equal(content, d.savedFormatted) {
		return d.saved
	}
	return d.withSavedLineEndings(content)
}

func (d *Draft) withSavedLineEndings(content []byte) []byte {
	if bytes.Contains(d.saved, []byte("\r\n")) {
		return bytes.ReplaceAll(content, []byte("\n"), []byte("\r\n"))
	}
	return content
}

// commit makes next the current version, as one undo step, and returns its focus.
func (d *Draft) commit(next *version) Path {
	d.beforeTyping = nil
	if !bytes.Equal(next.content, d.current.content) {
		d.undo = append(d.undo, d.current)
		d.redo = nil
		d.current = next
	}
	return next.focus
}

// commitKeystroke is like commit, but merges consecutive keystrokes at one path into one undo step. Each keystroke is
// applied to the version from before the first, so the side effects of a half-typed value disappear with the next key.
func (d *Draft) commitKeystroke(path Path, change func(base *version) *version) Path {
	if !d.isTypingAt(path) {
		d.beforeTyping = d.current
	} else if d.current != d.beforeTyping {
		d.current = d.beforeTyping
		d.undo = d.undo[:len(d.undo)-1]
	}
	base := d.beforeTyping
	focus := d.commit(change(base))
	d.beforeTyping = base
	d.typingAt = path
	return focus
}

func (d *Draft) isTypingAt(path Path) bool { return d.beforeTyping != nil && d.typingAt == path }

// baseForKeystroke returns the version to which the next keystroke at a path will be applied.
func (d *Draft) baseForKeystroke(path Path) *version {
	if d.isTypingAt(path) {
		return d.beforeTyping
	}
	return d.current
}

// TypeSource replaces the whole content. Consecutive calls form one undo step, until EndTyping is called.
func (d *Draft) TypeSource(content []byte) {
	d.commitKeystroke(Path("").child(noField, 0), func(*version) *version {
		return d.parse(d.withSavedLineEndings(content))
	})
}

// Replace replaces the whole content, as one undo step.
func (d *Draft) Replace(content []byte) { d.commit(d.parse(content)) }

// Restart replaces the content by what is now on disk, and forgets the undo history.
func (d *Draft) Restart(content []byte) { *d = *Open(d.Options, content) }

// Undo goes back one step. It returns the path of the undone change, and false if there is nothing to undo.
func (d *Draft) Undo() (Path, bool) {
	path := d.current.focus
	ok := d.stepHistory(&d.undo, &d.redo)
	return path, ok
}

// Redo repeats an undone step. It returns the path of the change, and false if there is nothing to redo.
func (d *Draft) Redo() (Path, bool) {
	ok := d.stepHistory(&d.redo, &d.undo)
	return d.current.focus, ok
}

// stepHistory pushes the current version on one stack, and pops the new current version from the other. It returns
// false if there is nothing to pop.
func (d *Draft) stepHistory(from, to *[]*version) bool {
	d.beforeTyping = nil
	last := len(*from) - 1
	if last < 0 {
		return false
	}
	*to = append(*to, d.current)
	d.current = (*from)[last]
	*from = (*from)[:last]
	return true
}

package draft

import (
	"slices"
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/schema"
)

// Kind is the kind of a row.
type Kind int

// The kinds of row.
const (
	Heading Kind = iota // names the rows under it
	Field               // a value, typed or chosen
	Variant             // which of several kinds an item is
	Link                // leads to another page
	Add                 // its Part is the next free path of a list
	Gap                 // stands for the required parts that its element lacks
	Stray               // something that the model has no place for
)

// Row is one line of a form.
type Row struct {
	Part
	Kind        Kind
	Depth       int
	Label, Help string
	// Needed says that the row is empty and must not stay so.
	Needed bool
}

// Form lists the rows of a page. A row that would be left out is kept if it holds
// one of the given paths: the cursor, or a finding.
func (d *Draft) Form(page Path, keep []Path) []Row {
	f := former{Draft: d, keep: keep, asking: true}
	if part := d.At(page); part.Place.Lead() != nil && !part.Present() {
		f.field(part, part.first(part.Place.Lead()), 0)
	} else {
		f.item(part, 0)
	}
	return f.rows
}

// Step lists the rows of one step of the guided path.
func (d *Draft) Step(n int, keep []Path) []Row {
	f := former{Draft: d, keep: keep, step: &d.Model.Steps[n]}
	f.item(d.At(""), 0)
	return f.rows
}

// former walks the model and the document together.
type former struct {
	*Draft
	keep []Path
	// step is nil for a page. asking says that the walk is in a part that belongs
	// to the step, and detail that it is in one that the guided path passes over.
	step           *schema.Step
	asking, detail bool

	rows []Row
	// pending are headings that are shown only if a row comes under them.
	pending []Row
}

func (f *former) kept(path Path) bool {
	return slices.ContainsFunc(f.keep, func(kept Path) bool { return kept.Within(path) })
}

func (f *former) emit(row Row) {
	if f.asking && (!f.detail || row.Needed || f.kept(row.Path)) {
		f.rows = append(append(f.rows, f.pending...), row)
		f.pending = nil
	}
}

// item lists the parts of one element.
func (f *former) item(item Part, depth int) {
	if len(kin(item.Place)) > 1 {
		f.emit(Row{Part: item, Kind: Variant, Depth: depth, Label: "Kind of " + Noun(item.Place), Help: item.Place.Help})
	}
	if item.element != nil && item.lacking() != nil {
		f.emit(Row{Part: item, Kind: Gap, Depth: depth, Label: "Put back the missing parts", Help: "Adds what the format requires here.", Needed: true})
	}
	places := slices.Clone(item.Place.Parts)
	slices.SortStableFunc(places, func(a, b *schema.Place) int { return urgency(a) - urgency(b) })
	for _, place := range places {
		if kin(place)[0] == place {
			f.enter(place, func() { f.place(item, place, depth) })
		}
	}
	f.strays(item, depth)
}

// urgency puts first what names an item, and then the text that only the user knows.
func urgency(place *schema.Place) int {
	switch {
	case place.Names, place.Parent.Lead() == place:
		return 0
	case place.Required && !place.Repeats && place.Type != nil && !place.Type.MayBeBlank() && place.Starter+place.Default == "":
		return 1
	}
	return 2
}

// enter runs a walk of a place, which may belong to another step than its parent.
func (f *former) enter(place *schema.Place, walk func()) {
	asking := f.asking
	detail := f.detail
	if f.step != nil {
		if i := slices.IndexFunc(f.Model.Steps, func(s schema.Step) bool { return slices.Contains(s.Parts, place.Name) }); i >= 0 {
			f.asking = &f.Model.Steps[i] == f.step
		}
		f.detail = f.detail || place.Detail
	}
	walk()
	f.asking = asking
	f.detail = detail
}

func (f *former) place(parent Part, place *schema.Place, depth int) {
	for _, part := range parent.shown(place) {
		if place.Type != nil {
			f.field(parent, part, depth)
		} else {
			f.container(parent, part, depth)
		}
	}
	if !place.Repeats {
		return
	}
	slot := parent.named(place.Name, len(parent.all(place)))
	needed := parent.Present() && parent.among(kin(place)) == nil && (place.Required || len(kin(place)) > 1)
	switch {
	case place.Type != nil:
		f.field(parent, slot, depth)
	case f.asking && (!slices.ContainsFunc(kin(place), f.House.Contests) && !parent.rulesOut(place, nil) || len(f.Additions(slot.Path)) > 0):
		f.emit(Row{Part: slot, Kind: Add, Depth: depth, Label: "Add " + spelling.A(Noun(place)), Help: listHelp(place), Needed: needed})
	}
}

func listHelp(place *schema.Place) string {
	if len(kin(place)) > 1 {
		return place.Parent.Help
	}
	return place.Help
}

func (f *former) container(parent, part Part, depth int) {
	place := part.Place
	switch lead := place.Lead(); {
	case f.step == nil && isPage(place):
		f.emit(Row{Part: part, Kind: Link, Depth: depth, Label: part.Title(), Help: place.Help})
	case f.step != nil && f.supplied(part, parent) != nil && !f.kept(part.Path):
		f.emit(Row{Part: part, Kind: Heading, Depth: depth, Label: "as the house model has it"})
	case lead != nil && !part.Present():
		f.field(part, part.first(lead), depth)
	case lead != nil && !isPage(place):
		first := len(f.rows)
		f.item(part, depth+1)
		if i := slices.IndexFunc(f.rows[first:], func(row Row) bool { return row.Place == lead }); i >= 0 {
			f.rows[first+i].Depth = depth
		}
	case !place.Repeats && (f.step != nil || len(parent.Place.Children) == 1):
		f.item(part, depth)
	default:
		waiting := len(f.pending)
		f.pending = append(f.pending, Row{Part: part, Kind: Heading, Depth: depth, Label: part.Title(), Help: place.Help})
		f.item(part, depth+1)
		f.pending = f.pending[:min(waiting, len(f.pending))]
	}
}

func (f *former) field(parent, part Part, depth int) {
	place := part.Place
	row := Row{Part: part, Kind: Field, Depth: depth, Label: place.Caption(), Help: place.Help, Needed: f.needed(parent, part)}
	if row.Label != place.Label {
		row.Help = place.Parent.Help
	}
	if _, n := part.Path.last(); n > 0 {
		row.Label = ""
	}
	if f.asking && (row.Needed || f.kept(part.Path) || f.offered(parent, part)) {
		f.emit(row)
	}
	if part.element != nil {
		f.item(part, depth+1)
	}
}

func (f *former) needed(parent, part Part) bool {
	place := part.Place
	_, n := part.Path.last()
	switch {
	case part.Value() != "":
		return false
	case slices.ContainsFunc(f.current.breaches, func(b breach) bool { return b.awaitsValue && b.missing == part.Path }):
		return true
	case place.Type.MayBeBlank():
		return false
	case part.Present():
		return true
	case !parent.Present() && parent.Place.Single():
		return false
	}
	rivals := place.Group(schema.ExactlyOne)
	return place.Required && n == 0 || parent.among(place.Group(schema.AllOrNone)) != nil || rivals != nil && parent.among(rivals) == nil
}

// offered reports whether a field that is not needed belongs in the form.
func (f *former) offered(parent, part Part) bool {
	place := part.Place
	filled := func(p Part) bool { return p.Value() != "" }
	partners := place.Group(schema.AllOrNone)
	switch {
	case len(place.Type.Choices) == 1:
		return false
	case filled(part):
		return true
	case f.House.Forbids(place), f.TypeOf(part) == nil,
		slices.ContainsFunc(parent.among(place.Group(schema.ExactlyOne)), filled),
		partners != nil && partners[0] != place,
		place.Refers == schema.AGrade && !f.Chosen(part),
		place.Repeats && !part.Present() && slices.ContainsFunc(parent.all(place), func(p Part) bool { return !filled(p) }):
		return false
	}
	return !f.barred(part)
}

// strays lists what an element has that its model does not, so that nothing in a
// faulty file is out of sight.
func (f *former) strays(item Part, depth int) {
	if item.element == nil {
		return
	}
	stray := func(part Part, label, text string) {
		part.Place = nil
		f.emit(Row{Part: part, Kind: Stray, Depth: depth, Label: label, Help: strings.TrimSpace(text), Needed: true})
	}
	for _, attribute := range item.element.Attributes {
		if part := item.named("@"+attribute.Name, 0); part.Place == nil && !schema.IsSchemaHint(attribute.Name, attribute.Value) {
			stray(part, attribute.Name, attribute.Value)
		}
	}
	for _, child := range item.children() {
		if _, n := child.Path.last(); child.Place == nil || n > 0 && !child.Place.Repeats {
			stray(child, child.element.Name, child.Value())
		}
	}
	if item.Place.Type == nil && item.Value() != "" {
		stray(item.named(strayText, 0), "Loose text", item.Value())
	}
}

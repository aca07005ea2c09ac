package draft

import (
	"slices"
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/schema"
)

// Kind says what a row of a form is for.
type Kind int

// These are the kinds of row.
const (
	Heading Kind = iota // names the rows under it
	Field               // holds a value, which is typed or chosen from a list
	Variant             // selects the kind of an item, such as the kind of service
	Link                // leads to another page
	Add                 // adds an item to a list; the row's Part is the list's next free slot
	Missing             // restores the required parts that an element lacks
	Unknown             // shows something that the model does not allow there
	Fact                // shows something that a command has recorded, and that is not for editing
)

// Row is one line of a form.
type Row struct {
	Part
	Kind Kind
	// Depth is the level of indentation.
	Depth int
	Label string
	// Help explains the row. For an Unknown row, it holds the text found in the document.
	Help string
	// Needed is true if the document cannot be valid until the user fills in or fixes the row.
	Needed bool
	// Text is the content of a Fact row.
	Text string
}

// Form lists the rows of a page. A row that would be hidden is still listed if it contains one of the paths in keep,
// which are those of the cursor and of findings.
func (d *Draft) Form(page Path, keep []Path) []Row {
	b := formBuilder{Draft: d, keep: keep, inScope: true}
	part := d.At(page)
	if lead := part.Place.Lead(); lead != nil && !part.Present() {
		b.addField(part, part.first(lead), 0)
	} else if part.Place.Prose {
		b.addProse(d.At(page.Parent()), part, 0)
	} else {
		b.addContents(part, 0)
	}
	return b.rows
}

// Step lists the rows of one step of the guided path. It treats keep as Form does.
func (d *Draft) Step(index int, keep []Path) []Row {
	b := formBuilder{Draft: d, keep: keep, step: &d.Model.Steps[index]}
	b.addContents(d.At(""), 0)
	return b.rows
}

// formBuilder collects the rows of one page or guided step, by walking the model and the document together.
type formBuilder struct {
	*Draft
	keep []Path
	// step is nil when a page is being built.
	step *schema.Step
	// inScope is true while the walk is in a part that belongs to the page or step.
	inScope bool
	// inDetail is true while the walk is in a part that the guided path skips, unless the part needs attention.
	inDetail bool

	rows []Row
	// pendingHeadings are shown only if a row is added under them.
	pendingHeadings []Row
}

func (b *formBuilder) mustKeep(path Path) bool {
	return slices.ContainsFunc(b.keep, func(kept Path) bool { return kept.Within(path) })
}

// emit appends a row after any pending headings, unless the form hides the row.
func (b *formBuilder) emit(row Row) {
	if !b.inScope || b.inDetail && !row.Needed && !b.mustKeep(row.Path) {
		return
	}
	b.rows = append(b.rows, b.pendingHeadings...)
	b.rows = append(b.rows, row)
	b.pendingHeadings = nil
}

// addContents adds the rows for everything inside one element.
func (b *formBuilder) addContents(item Part, depth int) {
	if hasSeveralKinds(item.Place) {
		b.emit(Row{
			Part:  item,
			Kind:  Variant,
			Depth: depth,
			Label: "Kind of " + ItemNoun(item.Place),
			Help:  item.Place.Help,
		})
	}
	if item.element != nil && item.missingParts() != nil {
		b.emit(Row{
			Part:   item,
			Kind:   Missing,
			Depth:  depth,
			Label:  "Put back the missing parts",
			Help:   "Adds what the format requires here.",
			Needed: true,
		})
	}
	places := slices.Clone(item.Place.Parts)
	if !item.Place.Compact {
		slices.SortStableFunc(places, func(x, y *schema.Place) int { return displayRank(x) - displayRank(y) })
	}
	for _, place := range places {
		if isFirstKind(place) {
			b.withScopeOf(item, place, func() { b.addPlace(item, place, depth) })
		}
	}
	if isTerm(item.Place) && item.Present() && item.Place.Recipes != nil {
		b.emit(Row{
			Part:  item,
			Kind:  Add,
			Depth: depth,
			Label: "Choose other terms",
			Help:  "Lists the usual kinds of " + ItemNoun(item.Place) + ", to put in the place of this one.",
		})
	}
	b.addUnknownParts(item, depth)
}

// displayRank orders an item's fields: first those that name the item, then required fields that have no value to
// start from, and then the rest.
func displayRank(place *schema.Place) int {
	if place.Names || place.Parent.Lead() == place {
		return 0
	}
	needsValue := place.Required && !place.Repeats && place.Type != nil && !place.Type.MayBeBlank()
	if needsValue && place.Starter == "" && place.Default == "" {
		return 1
	}
	return 2
}

// withScopeOf calls walk with inScope and inDetail set for a parent's place, which may belong to a different guided
// step than the parent.
func (b *formBuilder) withScopeOf(parent Part, place *schema.Place, walk func()) {
	wasInScope := b.inScope
	wasInDetail := b.inDetail
	if b.step != nil {
		i := slices.IndexFunc(b.Model.Steps, func(step schema.Step) bool {
			return slices.Contains(step.Parts, place.Name)
		})
		if i >= 0 {
			b.inScope = &b.Model.Steps[i] == b.step
		}
		b.inDetail = b.inDetail || place.Detail || place.Extra && parent.all(place) == nil
	}
	walk()
	b.inScope = wasInScope
	b.inDetail = wasInDetail
}

// addPlace adds the rows for a parent's children at one place. A list ends with a row for one more item.
func (b *formBuilder) addPlace(parent Part, place *schema.Place, depth int) {
	for _, part := range parent.displayed(place) {
		switch {
		case isField(place):
			b.addField(parent, part, depth)
		case place.Recorded && !b.hasKeptPart(part):
			b.addFacts(part, depth)
		case part.Present() || parent.hasUseFor(place) || b.mustKeep(part.Path):
			b.addContainer(parent, part, depth)
		}
	}
	if !place.Repeats {
		return
	}
	slot := parent.nextSlot(place)
	if isField(place) {
		b.addField(parent, slot, depth)
	} else if b.inScope && b.canAdd(parent, slot) {
		isRequired := needsAnItem(place) || b.awaitsValue(slot)
		b.emit(Row{
			Part:   slot,
			Kind:   Add,
			Depth:  depth,
			Label:  "Add " + spelling.WithArticle(ItemNoun(place)),
			Help:   listHelp(place),
			Needed: parent.Present() && parent.childrenAt(listKinds(place)) == nil && isRequired,
		})
	}
}

// canAdd reports whether an item can be added at a list's free slot. Trying each addition is expensive, so canAdd
// does that only if one of the models might forbid the item.
func (b *formBuilder) canAdd(parent, slot Part) bool {
	restricted := slices.ContainsFunc(listKinds(slot.Place), b.House.Restricts) || parent.excludes(slot.Place, nil)
	return !restricted || slices.ContainsFunc(b.possibleAdditions(slot.Path), b.allows)
}

func listHelp(place *schema.Place) string {
	if hasSeveralKinds(place) {
		return place.Parent.Help
	}
	return place.Help
}

// addContainer adds the rows for an element that has no value of its own.
func (b *formBuilder) addContainer(parent, part Part, depth int) {
	place := part.Place
	lead := place.Lead()
	guided := b.step != nil
	switch {
	case !guided && isPage(place) && !b.isInOutline(part):
	case !guided && isPage(place):
		b.emit(Row{Part: part, Kind: Link, Depth: depth, Label: part.Title(), Help: place.Help})
	case guided && b.houseProvider(part, parent) != nil && !b.mustKeep(part.Path):
		b.emit(Row{Part: part, Kind: Heading, Depth: depth, Label: "as the house model has it"})
	case place.Prose:
		b.underHeading(part, depth, func() { b.addProse(parent, part, depth+1) })
	case lead != nil && !part.Present():
		b.addField(part, part.first(lead), depth)
	case lead != nil && !isPage(place):
		b.addUnderField(part, lead, depth)
	case place.Compact:
		b.addUnderField(part, place.Parts[0], depth)
	case !place.Repeats && !place.Extra && (guided || len(parent.Place.Children) == 1):
		b.addContents(part, depth)
	default:
		b.underHeading(part, depth, func() { b.addContents(part, depth+1) })
	}
}

// underHeading calls addRows, and puts a part's title above the rows that it adds, if there are any.
func (b *formBuilder) underHeading(part Part, depth int, addRows func()) {
	outer := len(b.pendingHeadings)
	heading := Row{Part: part, Kind: Heading, Depth: depth, Label: part.Title(), Help: part.Place.Help}
	b.pendingHeadings = append(b.pendingHeadings, heading)
	addRows()
	b.pendingHeadings = b.pendingHeadings[:min(outer, len(b.pendingHeadings))]
}

// addUnderField adds the rows for an element's contents. One of its fields serves as the heading, and so is not
// indented.
func (b *formBuilder) addUnderField(part Part, field *schema.Place, depth int) {
	start := len(b.rows)
	b.addContents(part, depth+1)
	if i := slices.IndexFunc(b.rows[start:], func(row Row) bool { return row.Place == field }); i >= 0 {
		b.rows[start+i].Depth = depth
	}
}

// addProse adds the rows for the attributes of a paragraph, such as its title, and then the row for its text.
func (b *formBuilder) addProse(parent, part Part, depth int) {
	b.addContents(part, depth)
	b.emit(Row{
		Part:   part,
		Kind:   Field,
		Depth:  depth,
		Label:  "Text",
		Help:   part.Place.Help,
		Needed: b.needsValue(parent, part),
	})
}

// addUnknownParts adds a row for each attribute, child or text that the model does not allow in an element, so that
// nothing in a faulty file is hidden.
func (b *formBuilder) addUnknownParts(item Part, depth int) {
	if item.element == nil {
		return
	}
	add := func(part Part, label, text string) {
		part.Place = nil
		b.emit(Row{Part: part, Kind: Unknown, Depth: depth, Label: label, Help: strings.TrimSpace(text), Needed: true})
	}
	for _, attribute := range item.element.Attributes {
		part := item.child("@"+attribute.Name, 0)
		if part.Place == nil && !schema.IsSchemaHint(attribute.Name, attribute.Value) {
			add(part, attribute.Name, attribute.Value)
		}
	}
	for _, child := range item.children() {
		_, index := child.Path.last()
		if child.Place == nil || index > 0 && !child.Place.Repeats {
			add(child, child.element.Name, child.Value())
		}
	}
	if item.Place.Type == nil && item.Value() != "" {
		add(item.child(looseText, 0), "Loose text", item.Value())
	}
}

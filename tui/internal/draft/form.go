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
}

// Form lists the rows of a page. A row that would be hidden is still listed if it contains one of the paths in keep,
// which are those of the cursor and of findings.
func (d *Draft) Form(page Path, keep []Path) []Row {
	b := formBuilder{Draft: d, keep: keep, inScope: true}
	part := d.At(page)
	if lead := part.Place.Lead(); lead != nil && !part.Present() {
		b.addField(part, part.first(lead), 0)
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
	slices.SortStableFunc(places, func(x, y *schema.Place) int { return displayRank(x) - displayRank(y) })
	for _, place := range places {
		if isFirstKind(place) {
			b.withScopeOf(place, func() { b.addPlace(item, place, depth) })
		}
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

// withScopeOf calls walk with inScope and inDetail set for a place, which may belong to a different guided step than
// its parent.
func (b *formBuilder) withScopeOf(place *schema.Place, walk func()) {
	wasInScope := b.inScope
	wasInDetail := b.inDetail
	if b.step != nil {
		i := slices.IndexFunc(b.Model.Steps, func(step schema.Step) bool {
			return slices.Contains(step.Parts, place.Name)
		})
		if i >= 0 {
			b.inScope = &b.Model.Steps[i] == b.step
		}
		b.inDetail = b.inDetail || place.Detail
	}
	walk()
	b.inScope = wasInScope
	b.inDetail = wasInDetail
}

// addPlace adds the rows for a parent's children at one place. A list ends with a row for one more item.
func (b *formBuilder) addPlace(parent Part, place *schema.Place, depth int) {
	for _, part := range parent.displayed(place) {
		if place.Type != nil {
			b.addField(parent, part, depth)
		} else {
			b.addContainer(parent, part, depth)
		}
	}
	if !place.Repeats {
		return
	}
	slot := parent.nextSlot(place)
	if place.Type != nil {
		b.addField(parent, slot, depth)
	} else if b.inScope && b.canAdd(parent, slot) {
		b.emit(Row{
			Part:   slot,
			Kind:   Add,
			Depth:  depth,
			Label:  "Add " + spelling.WithArticle(ItemNoun(place)),
			Help:   listHelp(place),
			Needed: parent.Present() && parent.childrenAt(listKinds(place)) == nil && needsAnItem(place),
		})
	}
}

// canAdd reports whether an item can be added at a list's free slot. Trying each addition is expensive, so canAdd
// does that only if one of the models might forbid the item.
func (b *formBuilder) canAdd(parent, slot Part) bool {
	restricted := slices.ContainsFunc(listKinds(slot.Place), b.House.Restricts) || parent.excludes(slot.Place, nil)
	return !restricted || len(b.Additions(slot.Path)) > 0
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
	case !guided && isPage(place):
		b.emit(Row{Part: part, Kind: Link, Depth: depth, Label: part.Title(), Help: place.Help})
	case guided && b.houseProvider(part, parent) != nil && !b.mustKeep(part.Path):
		b.emit(Row{Part: part, Kind: Heading, Depth: depth, Label: "as the house model has it"})
	case lead != nil && !part.Present():
		b.addField(part, part.first(lead), depth)
	case lead != nil && !isPage(place):
		// The lead field serves as the heading, so it is not indented.
		start := len(b.rows)
		b.addContents(part, depth+1)
		if i := slices.IndexFunc(b.rows[start:], func(row Row) bool { return row.Place == lead }); i >= 0 {
			b.rows[start+i].Depth = depth
		}
	case !place.Repeats && (guided || len(parent.Place.Children) == 1):
		b.addContents(part, depth)
	default:
		outer := len(b.pendingHeadings)
		heading := Row{Part: part, Kind: Heading, Depth: depth, Label: part.Title(), Help: place.Help}
		b.pendingHeadings = append(b.pendingHeadings, heading)
		b.addContents(part, depth+1)
		b.pendingHeadings = b.pendingHeadings[:min(outer, len(b.pendingHeadings))]
	}
}

// addField adds the row for a value, and then the rows for the attributes of its element.
func (b *formBuilder) addField(parent, part Part, depth int) {
	place := part.Place
	row := Row{
		Part:   part,
		Kind:   Field,
		Depth:  depth,
		Label:  place.Caption(),
		Help:   place.Help,
		Needed: b.needsValue(parent, part),
	}
	if row.Label != place.Label { // the field has its parent's label
		row.Help = place.Parent.Help
	}
	if _, index := part.Path.last(); index > 0 { // only the first value of a list is labelled
		row.Label = ""
	}
	if b.inScope && (row.Needed || b.mustKeep(part.Path) || b.showsOptional(parent, part)) {
		b.emit(row)
	}
	if part.element != nil {
		b.addContents(part, depth+1)
	}
}

// needsValue reports whether a field is empty although the document model or the house model requires a value.
func (b *formBuilder) needsValue(parent, part Part) bool {
	place := part.Place
	awaitsThis := func(found breach) bool { return found.awaitsValue && found.missing == part.Path }
	switch {
	case part.Value() != "":
		return false
	case slices.ContainsFunc(b.current.breaches, awaitsThis):
		return true
	case place.Type.MayBeBlank():
		return false
	case part.Present():
		return true
	case !parent.Present() && parent.Place.Single():
		return false
	}
	_, index := part.Path.last()
	groupStarted := parent.childrenAt(place.Group(schema.AllOrNone)) != nil
	alternatives := place.Group(schema.ExactlyOne)
	noneChosen := alternatives != nil && parent.childrenAt(alternatives) == nil
	return place.Required && index == 0 || groupStarted || noneChosen
}

// showsOptional reports whether the form shows a field that does not need a value.
func (b *formBuilder) showsOptional(parent, part Part) bool {
	place := part.Place
	isFilled := func(p Part) bool { return p.Value() != "" }
	isBlank := func(p Part) bool { return p.Value() == "" }
	group := place.Group(schema.AllOrNone)
	switch {
	case len(place.Type.Choices) == 1:
		return false // there is nothing to choose
	case isFilled(part):
		return true
	case b.House.Forbids(place), b.TypeOf(part) == nil:
		return false
	case slices.ContainsFunc(parent.childrenAt(place.Group(schema.ExactlyOne)), isFilled):
		return false // a mutually exclusive field has a value
	case group != nil && group[0] != place:
		return false // the rest of a group appears once its first field has a value
	case place.Refers == schema.AGrade && !b.HasChoices(part):
		return false // there are no grades
	case place.Repeats && !part.Present() && slices.ContainsFunc(parent.all(place), isBlank):
		return false // the list already has a blank row
	}
	return !b.houseRejects(part)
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

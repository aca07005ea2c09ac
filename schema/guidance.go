package schema

// Guidance is what an editor needs to know about an element or attribute, beyond its grammar. No check depends on it.
type Guidance struct {
	// Starter is the initial value: the editor gives it to the part when it creates the part's parent.
	Starter string
	// Echo, if set, copies the initial value from elsewhere in the document, in place of Starter.
	Echo Echo
	// Names says that the value identifies its item among others of the same kind. Unique says that no two of those
	// items may have the same value.
	Names, Unique bool
	// Detail marks an advanced setting, which the guided steps do not ask for.
	Detail bool
	// Ordered says that the order of the element's occurrences matters.
	Ordered bool
	// Refers says what kind of thing the value must name.
	Refers Referent

	// Example, if set, suits the field better than the example of its type.
	Example string
	// IfAbsent says in a few words what it means to leave out a field that has no default.
	IfAbsent string
	// Extra marks a term that few documents have. The guided steps show it only where it is present.
	Extra bool
	// Compact marks an item of a list that is shown without a heading, with its fields in the model's order.
	Compact bool
	// Prose marks an element whose value is a paragraph.
	Prose bool
	// Recorded marks an element that a command writes. The editor shows it, and does not change it.
	Recorded bool
	// Applies, if set, says when the part has a use. At other times the editor does not offer the part.
	Applies *Condition
	// Follows, if set, gives the field a value in each item of a list, in place of Starter.
	Follows *Ladder
}

// Condition is a test on the siblings of a part. It names them as places, with @ before an attribute.
type Condition struct {
	// Sibling, if set, must have the value Is.
	Sibling, Is string
	// Without lists the siblings that must be absent.
	Without []string
}

// Ladder gives falling values to one field of a list's items. The first item has the value of Top, which is a field of
// the list's parent. Each later item has the highest of Rungs that is below the value of the item before it.
type Ladder struct {
	Top string
	// Rungs are in falling order.
	Rungs []string
}

// The values of Starter that the editor replaces by a date.
const (
	StartToday   = "today"
	StartInAYear = "a year from today"
)

// Echo refers to a value elsewhere in the document: that of the first part called Name, within the item whose name is
// Of.
type Echo struct{ Of, Name string }

// Referent is a kind of thing, outside a document's own grammar, that a value names.
type Referent string

// The referents.
const (
	ADispatcher Referent = "dispatcher"
	APool       Referent = "pool"
	AContract   Referent = "contract"
	AService    Referent = "service"
	AGrade      Referent = "grade"
	AField      Referent = "field"
	// AValue is a value of the contract field that its element's Path names. ABound is such a value for a field whose
	// values have an order.
	AValue Referent = "value"
	ABound Referent = "bound"
)

// Recipe is a template for a new element. The editor fills in what its XML leaves out from each part's Starter.
//
// If the XML leaves out the element's main value (see [Place.Lead]), the recipe suits any such value, and the editor
// shows the value before the Label.
type Recipe struct {
	Label, Help, XML string
	// Usual says that the element also starts from this recipe when nobody picks one.
	Usual bool
}

// Step is one stage of the editor's guide through a new document. It asks for the named Parts, and for everything
// within them that belongs to no other step.
type Step struct {
	Title, Help string
	Parts       []string
	// Extras, if set, names those of Parts that are Extra, for the row that offers to add one.
	Extras string
}

var (
	detail = Guidance{Detail: true}
	extra  = Guidance{Extra: true}
	naming = Guidance{Names: true}
)

func startsAs(value string) Guidance { return Guidance{Starter: value} }

func suchAs(example string) Guidance { return Guidance{Example: example} }

func without(siblings ...string) *Condition { return &Condition{Without: siblings} }

// uniqueName returns the guidance for a name that must differ from those of its item's siblings.
func uniqueName(starter string) Guidance {
	return Guidance{Starter: starter, Names: true, Unique: true}
}

func (e *Element) withGuidance(g Guidance) *Element {
	e.Guidance = g
	return e
}

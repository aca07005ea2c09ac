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
type Recipe struct{ Label, Help, XML string }

// Step is one stage of the editor's guide through a new document. It asks for the named Parts, and for everything
// within them that belongs to no other step.
type Step struct {
	Title, Help string
	Parts       []string
}

var (
	detail = Guidance{Detail: true}
	naming = Guidance{Names: true}
)

func startsAs(value string) Guidance { return Guidance{Starter: value} }

// uniqueName returns the guidance for a name that must differ from those of its item's siblings.
func uniqueName(starter string) Guidance {
	return Guidance{Starter: starter, Names: true, Unique: true}
}

func (e *Element) withGuidance(g Guidance) *Element {
	e.Guidance = g
	return e
}

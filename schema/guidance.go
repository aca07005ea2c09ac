package schema

// Guidance is what an editor needs to know of a part, beyond its grammar. No
// check depends on it.
type Guidance struct {
	// Starter is the value that the part gets when its parent is made.
	Starter string
	// Echo, if set, gives the starter in its place.
	Echo Echo
	// Names says that the value tells its item from others of the same kind, and
	// Unique that no two of them may have the same.
	Names, Unique bool
	// Detail says that the guided path does not ask for it.
	Detail bool
	// Ordered says that the order of its repeats has a meaning.
	Ordered bool
	// Refers says what the value must be the name of.
	Refers Referent
}

// The starters that depend on the day.
const (
	StartToday   = "today"
	StartInAYear = "a year from today"
)

// Echo finds a value elsewhere in the document: that of the first part called
// Name within the item that Of names.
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
	// AValue is one of the field that its element names, and ABound one that has an order.
	AValue Referent = "value"
	ABound Referent = "bound"
)

// Recipe is a ready way to start an element. What its XML leaves out is filled
// in from the starters.
type Recipe struct{ Label, Help, XML string }

// Step is one stage of the guided path. It asks for its parts, and for all
// within them that no other step has.
type Step struct {
	Title, Help string
	Parts       []string
}

var (
	detail = Guidance{Detail: true}
	naming = Guidance{Names: true}
)

func starts(value string) Guidance { return Guidance{Starter: value} }

func uniqueName(starter string) Guidance {
	return Guidance{Starter: starter, Names: true, Unique: true}
}

func (e *Element) guided(g Guidance) *Element {
	e.Guidance = g
	return e
}

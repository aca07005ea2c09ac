// Package house applies a provider's house model: the defaults, limits, rules and ready-made grades that the provider
// adds to the built-in contract model.
//
// [Model.Check] is the only code that decides whether a contract follows a house model. The validator reports the
// breaches that it finds, and the editor asks it which changes to offer. [Read] tests a house model for
// contradictions by running the same check on the smallest contracts that the model's rules call for.
package house

import (
	"slices"
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/schema"
)

// The rules that a fault of this package can break.
const (
	RuleModel  = "house-model" // the model itself is wrong
	RuleBreach = "house-rule"  // a contract departs from it
)

// Model is a house model that has been read and found consistent. A nil Model allows everything and has no defaults.
type Model struct {
	// Provider is nil if the model names none.
	Provider *schema.Node
	Grades   []Grade

	fields  []*field
	rules   []*rule
	byPlace map[*schema.Place]*restrictions
}

// Grade is a ready-made service that an account manager can pick by name.
type Grade struct {
	Name, Description string
	// Terms is the Grade element. Its children are those that a service of the grade starts with.
	Terms *schema.Node
}

// ProviderRole is the name of the provider's Role in a contract. A model's Provider is the organisation in that role.
const ProviderRole = "Server"

// ProviderPlace returns the place at which a contract has the organisation of a party.
func ProviderPlace() *schema.Place { return Places("RolePlayer")[0] }

// GradePlace returns the place at which a house model has its grades. A grade's children have the names of a
// service's children.
func GradePlace() *schema.Place { return schema.House.Top().Part("Grade") }

// restrictions holds everything that a model says about one place of a contract.
type restrictions struct {
	fields []*field
	// requirements are the parts that each item at the place must contain.
	requirements []requirement
	// clauses are the rule clauses that an item at the place can trigger.
	clauses []clause
	// restricted says that adding an item at or within the place may break the model.
	restricted bool
}

// reader builds a Model from a document that has no fault of structure.
type reader struct {
	*Model
	faults []schema.Fault
}

// fault records a fault of the model, unless the same fault is already recorded.
func (r *reader) fault(at schema.Position, fix, format string, args ...any) {
	fault := schema.Faultf(at, RuleModel, format, args...)
	fault.Fix = fix
	if !slices.Contains(r.faults, fault) {
		r.faults = append(r.faults, fault)
	}
}

// Read builds a Model from a house document. If the document has faults, Read returns a nil Model, and those of the
// faults that package schema does not find.
func Read(root *schema.Node) (*Model, []schema.Fault) {
	r := reader{Model: &Model{Provider: root.Child("Provider"), byPlace: map[*schema.Place]*restrictions{}}}
	for node := range root.Children("Field") {
		r.readField(node)
	}
	for node := range root.Children("Rule") {
		r.readRule(node)
	}
	for node := range root.Children("Grade") {
		r.Grades = append(r.Grades, Grade{
			Name:        value(node.Attribute("Name")),
			Description: value(node.Attribute("Description")),
			Terms:       node,
		})
	}
	if r.faults == nil {
		r.findContradictions()
	}
	if r.faults != nil || root.Faulty {
		return nil, r.faults
	}
	return r.Model, nil
}

// value returns a node's value, or "" for a nil node.
func value(node *schema.Node) string {
	if node == nil {
		return ""
	}
	return node.Value
}

// readValue returns the node's value, in canonical spelling, as a value of the contract field at place. It returns ""
// if the node is absent, and reports a fault too if the value does not suit the field.
func (r *reader) readValue(node *schema.Node, place *schema.Place) string {
	if node == nil || node.Unreadable {
		return ""
	}
	if place.Type == nil {
		fix := "delete it, or name a field within " + place.Name
		r.fault(node.At, fix, "%s holds other fields, and has no value of its own", place.Name)
		return ""
	}
	text, err := place.Type.Canonical(node.Value)
	if err != nil {
		message, fix := spelling.SplitAdvice(err)
		r.fault(node.At, fix, "%s: %s", node.Name, message)
		return ""
	}
	return text
}

// readBound is readValue for a minimum or a maximum, which only a field with ordered values can have.
func (r *reader) readBound(node *schema.Node, place *schema.Place) string {
	text := r.readValue(node, place)
	if text != "" && !place.Type.Ordered() {
		r.fault(node.At, "list the values as choices",
			"the values of %s have no order, so it can have no %s", place.Name, node.Name)
		return ""
	}
	return text
}

func (m *Model) restrictionsAt(place *schema.Place) restrictions {
	if m == nil || m.byPlace[place] == nil {
		return restrictions{}
	}
	return *m.byPlace[place]
}

// editRestrictions returns a place's restrictions for the caller to change, and creates them if there are none.
func (m *Model) editRestrictions(place *schema.Place) *restrictions {
	if m.byPlace[place] == nil {
		m.byPlace[place] = &restrictions{}
	}
	return m.byPlace[place]
}

// markRestricted records that adding an item at a place may break the model. It marks the place's ancestors too,
// because adding one of those can bring such an item with it.
func (m *Model) markRestricted(place *schema.Place) {
	for ; place != nil; place = place.Parent {
		m.editRestrictions(place).restricted = true
	}
}

// Restricts reports whether the model can ever disallow something at or within a place.
func (m *Model) Restricts(place *schema.Place) bool { return m.restrictionsAt(place).restricted }

// Grade returns the grade with the given name, in any letter case.
func (m *Model) Grade(name string) (Grade, bool) {
	if m == nil {
		return Grade{}, false
	}
	for _, grade := range m.Grades {
		if strings.EqualFold(grade.Name, name) {
			return grade, true
		}
	}
	return Grade{}, false
}

// Package house lays a provider's house model over the built-in contract model.
//
// Check is the only judge of a contract. The validator reports its breaches, the
// editor asks it which changes to offer, and a model is tested for
// contradictions by checking the smallest contracts that its rules call for.
package house

import (
	"fmt"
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

// Model is a house model. A nil Model allows everything and starts nothing.
type Model struct {
	// Provider is nil if the model names none.
	Provider *schema.Node
	Grades   []Grade

	fields  []*field
	rules   []*rule
	byPlace map[*schema.Place]*terms
}

// Grade is a ready-made service.
type Grade struct {
	Name, Description string
	Terms             *schema.Node
}

// ProviderRole is the role whose organisation, at ProviderPlace in a contract, a
// model's Provider stands for.
const ProviderRole = "Server"

// ProviderPlace is where a contract has the organisation of a party.
func ProviderPlace() *schema.Place { return Places("RolePlayer")[0] }

// GradePlace is where a house model has its grades. Their children are a service's.
func GradePlace() *schema.Place { return schema.House.Top().Part("Grade") }

// terms is all that a model says of one place.
type terms struct {
	fields []*field
	// needs are the parts that each item at the place must hold.
	needs []need
	// ties are the clauses of the rules that an item at the place brings into play.
	ties []tie
	// contested says that adding something here may be barred.
	contested bool
}

// reader builds a Model from a document that has no fault of structure.
type reader struct {
	*Model
	faults []schema.Fault
}

func (r *reader) fault(at schema.Position, fix, format string, args ...any) {
	fault := schema.Fault{At: at, Rule: RuleModel, Message: fmt.Sprintf(format, args...), Fix: fix}
	if !slices.Contains(r.faults, fault) {
		r.faults = append(r.faults, fault)
	}
}

// Read makes a Model of a house document. It gives nil if the document has
// faults, and lists those that its grammar does not find.
func Read(root *schema.Node) (*Model, []schema.Fault) {
	r := reader{Model: &Model{Provider: root.Child("Provider"), byPlace: map[*schema.Place]*terms{}}}
	for node := range root.Children("Field") {
		r.field(node)
	}
	for node := range root.Children("Rule") {
		r.rule(node)
	}
	for node := range root.Children("Grade") {
		r.Grades = append(r.Grades, Grade{value(node.Attribute("Name")), value(node.Attribute("Description")), node})
	}
	if r.faults == nil {
		r.findContradictions()
	}
	if r.faults != nil || root.Faulty {
		return nil, r.faults
	}
	return r.Model, nil
}

func value(node *schema.Node) string {
	if node == nil {
		return ""
	}
	return node.Value
}

// valueOf reads what the model gives as a value of a contract's field. It is
// empty if there is none, or if it is not one.
func (r *reader) valueOf(node *schema.Node, of *schema.Place) string {
	if node == nil || node.Unreadable {
		return ""
	}
	if of.Type == nil {
		r.fault(node.At, "delete it, or name a field within "+of.Name, "%s holds other fields, and has no value of its own", of.Name)
		return ""
	}
	text, err := of.Type.Canonical(node.Value)
	if err != nil {
		message, fix := spelling.Advice(err)
		r.fault(node.At, fix, "%s: %s", node.Name, message)
		return ""
	}
	return text
}

// bound reads a least or a greatest value.
func (r *reader) bound(node *schema.Node, of *schema.Place) string {
	text := r.valueOf(node, of)
	if text != "" && !of.Type.Ordered() {
		r.fault(node.At, "list the values as choices", "the values of %s have no order, so it can have no %s", of.Name, node.Name)
		return ""
	}
	return text
}

func (m *Model) at(place *schema.Place) terms {
	if m == nil || m.byPlace[place] == nil {
		return terms{}
	}
	return *m.byPlace[place]
}

func (m *Model) edit(place *schema.Place) *terms {
	if m.byPlace[place] == nil {
		m.byPlace[place] = &terms{}
	}
	return m.byPlace[place]
}

// contest notes that an item at a place, and so anything that brings one with
// it, may be barred.
func (m *Model) contest(place *schema.Place) {
	for ; place != nil; place = place.Parent {
		m.edit(place).contested = true
	}
}

// Contests reports whether the model can ever bar something at or within a place.
func (m *Model) Contests(place *schema.Place) bool { return m.at(place).contested }

// Grade finds a grade by name.
func (m *Model) Grade(name string) (Grade, bool) {
	if m != nil {
		for _, grade := range m.Grades {
			if strings.EqualFold(grade.Name, name) {
				return grade, true
			}
		}
	}
	return Grade{}, false
}

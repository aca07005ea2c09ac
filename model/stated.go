package model

import (
	"math"
	"strings"
	"time"

	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

// Stated is a value together with its position in a document. It is zero if the document leaves the value out, or has a
// value that cannot be read.
type Stated[T any] struct {
	Value T
	At    schema.Position
}

// Given reports whether the document has a readable value.
func (s Stated[T]) Given() bool { return s.At.Line > 0 }

// Or returns the value, or fallback if there is none.
func (s Stated[T]) Or(fallback T) T {
	if s.Given() {
		return s.Value
	}
	return fallback
}

// Pointer returns a pointer to a copy of the value, or nil if there is none.
func (s Stated[T]) Pointer() *T {
	if !s.Given() {
		return nil
	}
	return new(s.Value)
}

// Values returns the values without their positions.
func Values[T any](stated []Stated[T]) []T {
	all := make([]T, len(stated))
	for i, item := range stated {
		all[i] = item.Value
	}
	return all
}

// read parses a node's value. It returns the zero Stated for a node that is missing or unreadable. The schema has
// already checked the value, so a parse error is a bug.
func read[T any](node *schema.Node, parse func(string) (T, error)) Stated[T] {
	if node == nil || node.Unreadable {
		return Stated[T]{}
	}
	value, err := parse(node.Value)
	if err != nil {
		panic("model: " + node.Name + " is not of the type that the schema gives it: " + err.Error())
	}
	return Stated[T]{Value: value, At: node.At}
}

// text returns a copy of a node's value, so that the model does not keep the whole file in memory.
func text(node *schema.Node) Stated[string] {
	return read(node, func(value string) (string, error) { return strings.Clone(value), nil })
}

func count(node *schema.Node) Stated[int] {
	return read(node, func(value string) (int, error) { return quantity.ParseCount(value, 0, math.MaxInt32) })
}

func duration(node *schema.Node) time.Duration { return read(node, quantity.ParseDuration).Value }

func fraction(node *schema.Node) quantity.Ratio { return read(node, quantity.ParseFraction).Value }

func position(node *schema.Node) schema.Position {
	if node == nil {
		return schema.Position{}
	}
	return node.At
}

// faulty reports whether a node is missing or has a fault within it.
func faulty(node *schema.Node) bool { return node == nil || node.Faulty }

// each decodes every child with the given name, or every child if the name is empty.
func each[T any](parent *schema.Node, name string, decode func(*schema.Node) T) []T {
	n := 0
	for range parent.Children(name) {
		n++
	}
	values := make([]T, 0, n)
	for child := range parent.Children(name) {
		values = append(values, decode(child))
	}
	return values
}

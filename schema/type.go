package schema

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// Type is the type of an element's or attribute's value, such as a bandwidth or a date. It checks values, gives them
// a canonical spelling, and compares them.
type Type struct {
	Name, Help string
	// Example is a value that shows how the type is written.
	Example string
	// Units are the units that the editor offers when it is given a bare number. They are set for types whose bare
	// number is seldom what was meant.
	Units []string
	// Choices lists the values of an enumeration.
	Choices []string

	// canonical checks a value whose blanks have been trimmed, and returns its canonical spelling.
	canonical func(string) (string, error)
	// pattern is an XSD pattern that every canonical value matches.
	pattern    string
	mayBeBlank bool
	// keepsSpace is for values in which white space counts, except at the ends.
	keepsSpace bool
	// size returns the number by which a value is ordered. It is nil if values have no order.
	size func(string) int64
	// identity returns the same string for all spellings of one value.
	identity func(string) string
	// withUnit returns a bare number together with the unit that it implies.
	withUnit func(string) string
	// labels has the plain names of some Choices.
	labels map[string]string
}

// Canonical checks a value as it was typed, and returns its canonical spelling.
func (t *Type) Canonical(text string) (string, error) {
	if t.keepsSpace {
		text = strings.TrimFunc(text, isBlank)
	} else {
		text = collapseBlanks(text)
	}
	if text == "" && !t.mayBeBlank {
		return "", errBlank
	}
	if t.canonical == nil {
		return text, nil
	}
	return t.canonical(text)
}

var errBlank = errors.New("a value is needed here")

// isBlank reports whether r is white space, or one of the invisible characters that come with pasted text.
func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

// collapseBlanks trims text, and replaces each run of blanks by one space.
func collapseBlanks(text string) string {
	if !strings.ContainsFunc(text, isBlank) {
		return text
	}
	return strings.Join(strings.FieldsFunc(text, isBlank), " ")
}

// asTyped returns a canonical function that checks a value and keeps the author's spelling: if 100 Mbit/s was agreed,
// the contract goes on saying so.
func asTyped[T any](parse func(string) (T, error)) func(string) (string, error) {
	return func(text string) (string, error) {
		_, err := parse(text)
		return text, err
	}
}

// asPrinted returns a canonical function that respells a value as its String method prints it.
func asPrinted[T fmt.Stringer](parse func(string) (T, error)) func(string) (string, error) {
	return func(text string) (string, error) {
		value, err := parse(text)
		return value.String(), err
	}
}

// MayBeBlank reports whether the empty string is a value of the type.
func (t *Type) MayBeBlank() bool { return t.mayBeBlank }

// HasUnits reports whether a value may be typed with a unit.
func (t *Type) HasUnits() bool { return t.withUnit != nil }

// Ordered reports whether one value of the type can be less than another.
func (t *Type) Ordered() bool { return t.size != nil }

// Compare orders two canonical values by what they mean, so that 1 MB/s equals 8 Mbit/s. If the type is not Ordered,
// the result only says whether the values are equal.
func (t *Type) Compare(a, b string) int {
	switch {
	case t.size != nil:
		return cmp.Compare(t.size(a), t.size(b))
	case t.identity != nil:
		return strings.Compare(t.identity(a), t.identity(b))
	}
	return strings.Compare(a, b)
}

// Say formats a value for display: a choice by its label, and a bare number with the unit that it implies. An invalid
// value is returned unchanged.
func (t *Type) Say(text string) string {
	value, err := t.Canonical(text)
	switch {
	case err != nil:
		return text
	case t.withUnit != nil && !strings.ContainsFunc(value, isUnit):
		return t.withUnit(value)
	}
	return cmp.Or(t.labels[value], value)
}

// isUnit reports whether r can only be part of a unit. An e may be part of a number's exponent.
func isUnit(r rune) bool { return r == '%' || unicode.IsLetter(r) && r != 'e' && r != 'E' }

func (t *Type) withLabels(labels map[string]string) *Type {
	t.labels = labels
	return t
}

// afterParsing returns a function that parses a value which is known to be valid, and converts the result.
func afterParsing[T, R any](parse func(string) (T, error), convert func(T) R) func(string) R {
	return func(text string) R {
		value, _ := parse(text)
		return convert(value)
	}
}

// sizeBy returns a size function for a type whose parsed value is a number.
func sizeBy[T ~int64 | ~int](parse func(string) (T, error)) func(string) int64 {
	return afterParsing(parse, func(value T) int64 { return int64(value) })
}

package schema

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// Type is a kind of value.
type Type struct {
	Name, Help string
	// Example is a value that shows how one is written.
	Example string
	// Units are those to ask about, for a type whose bare number is seldom what was meant.
	Units []string
	// Choices lists the values of an enumeration.
	Choices []string

	// canonical checks a tidied value and gives the spelling that is written.
	canonical func(string) (string, error)
	// pattern is an XSD pattern that every canonical value matches.
	pattern    string
	mayBeBlank bool
	// keepsSpace is for values in which white space counts, except at the ends.
	keepsSpace bool
	// size orders values, and identity is the same for all spellings of one.
	size     func(string) int64
	identity func(string) string
	// withUnit spells out a bare number, and labels are plain names for choices.
	withUnit func(string) string
	labels   map[string]string
}

// Canonical checks a value as typed, and gives its canonical spelling.
func (t *Type) Canonical(text string) (string, error) {
	if t.keepsSpace {
		text = strings.TrimFunc(text, isBlank)
	} else {
		text = tidy(text)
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

// isBlank includes the invisible characters that come with pasted text.
func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

// tidy trims text and makes each run of blanks one space.
func tidy(text string) string {
	if !strings.ContainsFunc(text, isBlank) {
		return text
	}
	return strings.Join(strings.FieldsFunc(text, isBlank), " ")
}

// asTyped keeps the author's spelling: 100 Mbit/s is what was agreed.
func asTyped[T any](parse func(string) (T, error)) func(string) (string, error) {
	return func(text string) (string, error) {
		_, err := parse(text)
		return text, err
	}
}

func asPrinted[T fmt.Stringer](parse func(string) (T, error)) func(string) (string, error) {
	return func(text string) (string, error) {
		value, err := parse(text)
		return value.String(), err
	}
}

// MayBeBlank reports whether nothing at all is a value of the type.
func (t *Type) MayBeBlank() bool { return t.mayBeBlank }

// HasUnits reports whether a value may be typed with a unit.
func (t *Type) HasUnits() bool { return t.withUnit != nil }

// Ordered reports whether one value of the type can be less than another.
func (t *Type) Ordered() bool { return t.size != nil }

// Compare orders two canonical values by what they mean, so that 1 MB/s equals
// 8 Mbit/s. For a type that is not Ordered, only zero has a meaning.
func (t *Type) Compare(a, b string) int {
	switch {
	case t.size != nil:
		return cmp.Compare(t.size(a), t.size(b))
	case t.identity != nil:
		return strings.Compare(t.identity(a), t.identity(b))
	}
	return strings.Compare(a, b)
}

// Say gives a value in an account manager's words: a choice by its label, and a
// bare number with the unit that it stands for.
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

func isUnit(r rune) bool { return r == '%' || unicode.IsLetter(r) && r != 'e' && r != 'E' }

func (t *Type) saying(labels map[string]string) *Type {
	t.labels = labels
	return t
}

// meaning applies a function to a value that is known to parse.
func meaning[T, R any](parse func(string) (T, error), of func(T) R) func(string) R {
	return func(text string) R {
		value, _ := parse(text)
		return of(value)
	}
}

func sizeBy[T ~int64 | ~int](parse func(string) (T, error)) func(string) int64 {
	return meaning(parse, func(value T) int64 { return int64(value) })
}

package schema

import (
	"fmt"
	"slices"
	"strings"

	"example.com/esla/internal/base/spelling"
)

// Reference returns the model's reference page, in Markdown.
func (m *Model) Reference() []byte {
	const header = "# The %s document\n\n<!-- Written by `esla schema --format markdown %[1]s`. -->\n\n"
	out := fmt.Appendf(nil, header, m.Name)
	out = append(out, "Children may come in any order. `@` marks an attribute. "+
		"[Documents](../documents.md) says how levels are chosen and how files are read.\n"...)
	for _, e := range m.elements() {
		if e.hasSection() {
			out = appendSection(out, e)
		}
	}
	out = append(out, "\n## Types\n\n| Type | Written as |\n|---|---|\n"...)
	types := m.types()
	slices.SortFunc(types, func(a, b *Type) int { return strings.Compare(a.Name, b.Name) })
	for _, t := range types {
		if t.Choices == nil {
			out = fmt.Appendf(out, "| %s | %s |\n", t.Name, t.Help)
		}
	}
	return out
}

func (e *Element) hasSection() bool { return len(e.Children)+len(e.Attributes) > 0 }

func appendSection(out []byte, e *Element) []byte {
	out = fmt.Appendf(out, "\n## %s\n\n%s\n\n", e.Name, e.Help)
	out = append(out, "| Part | Occurs | Type | Meaning |\n|---|---|---|---|\n"...)
	const row = "| %s | %s | %s | %s |\n"
	for _, a := range e.Attributes {
		out = fmt.Appendf(out, row, "`@"+a.Name+"`", occurs(a.Required, false, a.Default), a.Type.describe(), a.Help)
	}
	for _, child := range e.Children {
		name := "`" + child.Name + "`"
		if child.hasSection() {
			name = "[" + name + "](#" + strings.ToLower(child.Name) + ")"
		}
		howOften := occurs(child.Required, child.Repeats, child.Default)
		out = fmt.Appendf(out, row, name, howOften, child.Type.describe(), child.Help)
	}
	for _, group := range e.Groups {
		out = fmt.Appendf(out, "\nIt needs %s of %s.\n", group.Rule.describe(), spelling.Join(group.Names, "and"))
	}
	return out
}

func (r GroupRule) describe() string {
	switch r {
	case ExactlyOne:
		return "exactly one"
	case AtLeastOne:
		return "at least one"
	}
	return "all or none"
}

// occurs returns the text of a part's "Occurs" column.
func occurs(required, repeats bool, defaultValue string) string {
	switch {
	case required && repeats:
		return "one or more"
	case required:
		return "once"
	case repeats:
		return "any number"
	case defaultValue != "":
		return "default `" + defaultValue + "`"
	}
	return "optional"
}

func (t *Type) describe() string {
	switch {
	case t == nil:
		return ""
	case t.Choices != nil:
		return "`" + strings.Join(t.Choices, "`, `") + "`"
	}
	return t.Name
}

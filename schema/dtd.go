package schema

import (
	"fmt"
	"strings"
)

// DTD returns the model as a document type definition. A DTD cannot count children that come in any order, so it
// checks names and attributes only.
func (m *Model) DTD() []byte {
	const header = "<!-- The esla %s, format version 1. `esla validate` also checks counts and values. -->\n"
	out := fmt.Appendf(nil, header, m.Name)
	declared := map[string]bool{}
	for _, e := range m.elements() {
		if declared[e.Name] {
			continue
		}
		declared[e.Name] = true
		out = fmt.Appendf(out, "\n<!-- %s -->\n<!ELEMENT %s %s>\n", e.Help, e.Name, dtdContent(e))
		for _, attribute := range e.Attributes {
			out = fmt.Appendf(out, "<!ATTLIST %s %s %s>\n", e.Name, attribute.Name, dtdAttribute(attribute))
		}
		if e == m.Root {
			hints := []string{"xmlns:xsi", "xmlns:xsd", "xsi:schemaLocation", "xsi:noNamespaceSchemaLocation"}
			for _, hint := range hints {
				out = fmt.Appendf(out, "<!ATTLIST %s %s CDATA #IMPLIED>\n", e.Name, hint)
			}
		}
	}
	return out
}

func dtdContent(e *Element) string {
	// EMPTY would forbid a comment inside.
	if len(e.Children) == 0 {
		return "(#PCDATA)"
	}
	names := "(" + strings.Join(e.childNames(), " | ") + ")"
	if len(e.Children) > 1 {
		return names + "*"
	}
	only := e.Children[0]
	switch {
	case only.Required && only.Repeats:
		return names + "+"
	case only.Repeats:
		return names + "*"
	case !only.Required:
		return names + "?"
	}
	return names
}

func dtdAttribute(attribute Attribute) string {
	kind := "CDATA"
	if choices := attribute.Type.Choices; choices != nil {
		kind = "(" + strings.Join(choices, " | ") + ")"
	}
	switch {
	case attribute.Required:
		return kind + " #REQUIRED"
	case attribute.Default != "":
		return kind + ` "` + attribute.Default + `"`
	}
	return kind + " #IMPLIED"
}

package view

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// JSON gives a scope under the names that a template uses, with each value as a
// template would print it.
func (s *Scope) JSON() []byte {
	var flat, out bytes.Buffer
	appendJSON(&flat, reflect.ValueOf(s))
	_ = json.Indent(&out, flat.Bytes(), "", "  ") // it was just written
	return append(out.Bytes(), '\n')
}

func appendJSON(out *bytes.Buffer, v reflect.Value) {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	v = reflect.Indirect(v)
	if !v.IsValid() {
		out.WriteString("null")
		return
	}
	each := func(ends string, n int, item func(int)) {
		out.WriteByte(ends[0])
		for i := range n {
			if i > 0 {
				out.WriteByte(',')
			}
			item(i)
		}
		out.WriteByte(ends[1])
	}
	switch printable, is := reflect.TypeAssert[fmt.Stringer](v); {
	// The plan's structs print as their names only, and have more to show.
	case is && !strings.HasSuffix(v.Type().PkgPath(), "/config"):
		_ = encoder.Encode(printable.String())
	case v.Kind() == reflect.Struct:
		fields := fieldsOf(v.Type())
		each("{}", len(fields), func(i int) {
			fmt.Fprintf(out, "%q:", fields[i].Name)
			appendJSON(out, v.FieldByIndex(fields[i].Index))
		})
	case v.Kind() == reflect.Slice:
		each("[]", v.Len(), func(i int) { appendJSON(out, v.Index(i)) })
	default:
		_ = encoder.Encode(v.Interface()) // a string, a number, a bool or the values
	}
}

// fieldsOf lists the fields that a template can name, those of embedded structs among them.
func fieldsOf(t reflect.Type) []reflect.StructField {
	return slices.DeleteFunc(reflect.VisibleFields(t), func(f reflect.StructField) bool { return f.Anonymous || !f.IsExported() })
}

// Reference describes every field, in Markdown.
func Reference() string {
	var out strings.Builder
	types := []reflect.Type{reflect.TypeFor[Scope]()}
	var name func(t reflect.Type) string
	name = func(t reflect.Type) string {
		switch {
		case t.Kind() == reflect.Pointer:
			return name(t.Elem())
		case t.Kind() == reflect.Slice:
			return "list of " + name(t.Elem())
		case t.Kind() == reflect.String:
			return "text"
		case t.Kind() != reflect.Struct || t.PkgPath() != types[0].PkgPath() || len(fieldsOf(t)) == 0:
			return strings.ToLower(t.Name())
		case !slices.Contains(types, t):
			types = append(types, t)
		}
		return fmt.Sprintf("[%s](#%s)", t.Name(), strings.ToLower(t.Name()))
	}
	for done := 0; done != len(types); done++ { // which grows
		fmt.Fprintf(&out, "\n### %s\n\n| Field | Type | Is |\n|---|---|---|\n", types[done].Name())
		for field := range types[done].Fields() {
			if field.Anonymous {
				fmt.Fprintf(&out, "| | | Every field of %s. |\n", name(field.Type))
			} else {
				fmt.Fprintf(&out, "| `.%s` | %s | %s |\n", field.Name, name(field.Type), strings.ReplaceAll(field.Tag.Get("doc"), "*", `\*`))
			}
		}
	}
	return out.String()
}

// FieldNames lists every field's name, to find the one that a misspelt one means.
func FieldNames() (names []string) {
	seen := map[reflect.Type]bool{}
	var visit func(t reflect.Type)
	visit = func(t reflect.Type) {
		if t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
			visit(t.Elem())
		} else if t.Kind() == reflect.Struct && !seen[t] {
			seen[t] = true
			for _, field := range fieldsOf(t) {
				names = append(names, field.Name)
				visit(field.Type)
			}
		}
	}
	visit(reflect.TypeFor[Scope]())
	return names
}

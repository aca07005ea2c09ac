package view

import (
	_ "embed"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"reflect"
	"slices"
	"strings"
)

// The field comments in these two files become the reference.
var (
	//go:embed types.go
	typesSource string
	//go:embed terms.go
	termsSource string
)

// Reference returns a Markdown table for each struct that a template can reach, with a row for each field.
func Reference() string {
	var out strings.Builder
	descriptions := fieldDescriptions(typesSource)
	maps.Copy(descriptions, fieldDescriptions(termsSource))
	structs := structList{reflect.TypeFor[Scope]()}
	for i := 0; i != len(structs); i++ { // typeName appends to structs
		t := structs[i]
		fmt.Fprintf(&out, "\n### %s\n\n| Field | Type | Meaning |\n|---|---|---|\n", t.Name())
		for field := range t.Fields() {
			typeName := structs.typeName(field.Type)
			if field.Anonymous {
				fmt.Fprintf(&out, "| | | Every field of %s. |\n", typeName)
				continue
			}
			description := strings.ReplaceAll(descriptions[t.Name()+"."+field.Name], "*", `\*`)
			fmt.Fprintf(&out, "| `.%s` | %s | %s |\n", field.Name, typeName, description)
		}
	}
	return out.String()
}

// structList holds the structs that get a table in the reference, in the order of their first mention.
type structList []reflect.Type

// typeName returns the reference's name for a type. For a struct of this package, the name is a link, and
// typeName adds the struct to the list.
func (l *structList) typeName(t reflect.Type) string {
	switch t.Kind() {
	case reflect.Pointer:
		return l.typeName(t.Elem())
	case reflect.Slice:
		return "list of " + l.typeName(t.Elem())
	case reflect.String:
		return "text"
	}
	inThisPackage := t.PkgPath() == reflect.TypeFor[Scope]().PkgPath()
	if t.Kind() != reflect.Struct || !inThisPackage || len(fieldsOf(t)) == 0 {
		return strings.ToLower(t.Name())
	}
	if !slices.Contains(*l, t) {
		*l = append(*l, t)
	}
	return fmt.Sprintf("[%s](#%s)", t.Name(), strings.ToLower(t.Name()))
}

// fieldDescriptions returns the description of each commented field in a Go file, keyed by "Type.Field".
func fieldDescriptions(source string) map[string]string {
	file, _ := parser.ParseFile(token.NewFileSet(), "", source, parser.ParseComments) // it has been compiled
	descriptions := map[string]string{}
	var typeName string
	for node := range ast.Preorder(file) {
		switch node := node.(type) {
		case *ast.TypeSpec:
			typeName = node.Name.Name
		case *ast.Field:
			if node.Doc != nil && node.Names != nil {
				descriptions[typeName+"."+node.Names[0].Name] = withoutSubject(node.Doc.Text())
			}
		}
	}
	return descriptions
}

// withoutSubject turns a comment such as "Farm is the whole site." into the one line "The whole site."
func withoutSubject(comment string) string {
	words := strings.Fields(comment)[1:]
	if words[0] == "is" {
		words = words[1:]
	}
	line := strings.Join(words, " ")
	return strings.ToUpper(line[:1]) + line[1:]
}

// fieldsOf returns the fields of a struct that a template can name, including those of embedded structs.
func fieldsOf(t reflect.Type) []reflect.StructField {
	hidden := func(f reflect.StructField) bool { return f.Anonymous || !f.IsExported() }
	return slices.DeleteFunc(reflect.VisibleFields(t), hidden)
}

// FieldNames returns the name of every field that a template can reach, to suggest one for a misspelling.
func FieldNames() (names []string) {
	seen := map[reflect.Type]bool{}
	var collect func(t reflect.Type)
	collect = func(t reflect.Type) {
		for t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
			t = t.Elem()
		}
		if t.Kind() != reflect.Struct || seen[t] {
			return
		}
		seen[t] = true
		for _, field := range fieldsOf(t) {
			names = append(names, field.Name)
			collect(field.Type)
		}
	}
	collect(reflect.TypeFor[Scope]())
	return names
}

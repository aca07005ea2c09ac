package view

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
)

// JSON returns the scope as indented JSON. Its keys are the names that a template uses, and its values are
// written as a template would print them.
func (s *Scope) JSON() []byte {
	var compact, indented bytes.Buffer
	appendJSON(&compact, reflect.ValueOf(s))
	_ = json.Indent(&indented, compact.Bytes(), "", "  ") // appendJSON writes only valid JSON
	return append(indented.Bytes(), '\n')
}

func appendJSON(out *bytes.Buffer, v reflect.Value) {
	v = reflect.Indirect(v)
	if !v.IsValid() {
		out.WriteString("null")
		return
	}
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	stringer, isStringer := reflect.TypeAssert[fmt.Stringer](v)
	// A struct of package config prints only as its ServiceID, so its fields are shown instead.
	fromConfig := strings.HasSuffix(v.Type().PkgPath(), "/config")
	switch {
	case isStringer && !fromConfig:
		_ = encoder.Encode(stringer.String())
	case v.Kind() == reflect.Struct:
		out.WriteByte('{')
		for i, field := range fieldsOf(v.Type()) {
			if i > 0 {
				out.WriteByte(',')
			}
			fmt.Fprintf(out, "%q:", field.Name)
			appendJSON(out, v.FieldByIndex(field.Index))
		}
		out.WriteByte('}')
	case v.Kind() == reflect.Slice:
		out.WriteByte('[')
		for i := range v.Len() {
			if i > 0 {
				out.WriteByte(',')
			}
			appendJSON(out, v.Index(i))
		}
		out.WriteByte(']')
	default:
		_ = encoder.Encode(v.Interface()) // a string, a number, a bool or Values
	}
}

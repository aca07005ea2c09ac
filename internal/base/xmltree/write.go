package xmltree

import (
	"bytes"
	"slices"
	"strings"
)

var (
	textEscapes      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#13;", "\ufffd", "&#65533;")
	attributeEscapes = strings.NewReplacer(`"`, "&quot;", "\n", "&#10;", "\t", "&#9;")
)

// Bytes returns the document as UTF-8, with an element on each line, indented by two spaces. An element's text goes on
// a line before its children.
func (d *Document) Bytes() []byte {
	var w writer
	w.WriteString(`<?xml version="1.0" encoding="UTF-8"?>` + "\n")
	w.element(d.Root, "")
	w.noteLines(d.Epilog, "")
	return w.Bytes()
}

type writer struct{ bytes.Buffer }

func (w *writer) element(e *Element, indent string) {
	var notes Notes
	if e.Notes != nil {
		notes = *e.Notes
	}
	w.noteLines(notes.Before, indent)
	w.WriteString(indent + "<" + e.Name)
	for _, attribute := range e.Attributes {
		value := attributeEscapes.Replace(textEscapes.Replace(attribute.Value))
		w.WriteString(" " + attribute.Name + `="` + value + `"`)
	}
	inner := slices.Concat(notes.Opening, notes.Inside)
	switch {
	case len(e.Children) == 0 && e.Text != "":
		w.WriteString(">" + textEscapes.Replace(e.Text))
		for _, note := range inner {
			w.WriteString(note.Markup)
		}
		w.WriteString("</" + e.Name + ">")
	case len(e.Children) == 0 && len(inner) == 0:
		w.WriteString("/>")
	default:
		w.WriteString(">")
		w.endLine(notes.Opening)
		if text := strings.TrimSpace(e.Text); text != "" {
			w.WriteString(indent + "  " + textEscapes.Replace(text) + "\n")
		}
		for _, child := range e.Children {
			w.element(child, indent+"  ")
		}
		w.noteLines(notes.Inside, indent+"  ")
		w.WriteString(indent + "</" + e.Name + ">")
	}
	w.endLine(notes.Closing)
}

func (w *writer) noteLines(notes []Note, indent string) {
	for _, note := range notes {
		w.WriteString(indent + note.Markup + "\n")
	}
}

func (w *writer) endLine(notes []Note) {
	for _, note := range notes {
		w.WriteString(" " + note.Markup)
	}
	w.WriteString("\n")
}

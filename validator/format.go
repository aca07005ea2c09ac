package validator

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"

	"example.com/esla/internal/base/spelling"
)

// Format is a way to write a Report.
type Format struct {
	name string
	// write may ignore the errors of its writes, because the buffer keeps the first for Flush to return.
	write func(*bufio.Writer, *Report) error
}

// Text returns the format for people, with terminal colours if colour is set.
func Text(colour bool) Format { return Format{name: "text", write: textStyle{colour: colour}.write} }

// FormatNamed returns the format called text, json, sarif, junit or github. colour affects only text.
func FormatNamed(name string, colour bool) (Format, error) {
	var names []string
	for _, format := range []Format{
		Text(colour),
		{name: "json", write: writeJSON},
		{name: "sarif", write: writeSARIF},
		{name: "junit", write: writeJUnit},
		{name: "github", write: writeGitHub},
	} {
		if format.name == name {
			return format, nil
		}
		names = append(names, format.name)
	}
	return Format{}, fmt.Errorf("there is no format %q: use %s", name, spelling.Join(names, "or"))
}

// Write writes a report in the format.
func (f Format) Write(w io.Writer, report *Report) error {
	out := bufio.NewWriter(w)
	if err := f.write(out, report); err != nil {
		return err
	}
	return out.Flush()
}

func jsonEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder
}

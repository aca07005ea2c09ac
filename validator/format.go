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
	// write may leave errors to the buffer, which keeps the first.
	write func(*bufio.Writer, *Report) error
}

// Text is the format for people.
func Text(colour bool) Format { return Format{"text", textStyle{colour}.write} }

// FormatNamed finds a format. Colour affects only text.
func FormatNamed(name string, colour bool) (Format, error) {
	var names []string
	for _, format := range []Format{
		Text(colour),
		{"json", writeJSON},
		{"sarif", writeSARIF},
		{"junit", writeJUnit},
		{"github", writeGitHub},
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

package render

import (
	_ "embed"
	htmltemplate "html/template"
	"io"
	"strings"
	texttemplate "text/template"

	"example.com/esla/internal/base/escape"
	"example.com/esla/internal/base/terminal"
)

var (
	//go:embed agreement.html
	htmlSource string
	//go:embed agreement.md
	markdownSource string
)

// HTML writes the agreement as one printable page that loads no other resources.
func (a *Agreement) HTML(w io.Writer) error {
	funcs := htmltemplate.FuncMap{"text": escape.Line}
	return htmltemplate.Must(htmltemplate.New("").Funcs(funcs).Parse(htmlSource)).Execute(w, a)
}

// Markdown writes the agreement as CommonMark, with GitHub's tables.
func (a *Agreement) Markdown(w io.Writer) error {
	funcs := texttemplate.FuncMap{"text": escape.Markdown}
	return texttemplate.Must(texttemplate.New("").Funcs(funcs).Parse(markdownSource)).Execute(w, a)
}

// Lines returns the agreement as text for a terminal, with one paragraph on each line.
func (a *Agreement) Lines() []string {
	lines := []string{"Service level agreement: " + escape.Line(a.Title)}
	for _, s := range a.Sections {
		lines = append(lines, "", strings.ToUpper(escape.Line(s.Heading)))
		for _, clause := range s.Clauses {
			lines = append(lines, clause.Number+" "+escape.Line(clause.Text))
			for _, item := range clause.Items {
				lines = append(lines, "    • "+escape.Line(item))
			}
			for _, row := range terminal.Table("lr", clause.Table) {
				lines = append(lines, "    "+row)
			}
		}
		for _, row := range terminal.Table("llrrr", s.Table) {
			lines = append(lines, "    "+row)
		}
	}
	return lines
}

package render

import (
	_ "embed"
	"html/template"
	"io"
	"strings"
	plain "text/template"

	"example.com/esla/internal/base/escape"
	"example.com/esla/internal/base/terminal"
)

var (
	//go:embed agreement.html
	page string
	//go:embed agreement.md
	markdown string
)

// HTML writes a page that prints well and loads nothing.
func (a *Agreement) HTML(w io.Writer) error {
	return template.Must(template.New("").Funcs(template.FuncMap{"text": escape.Line}).Parse(page)).Execute(w, a)
}

// Markdown writes CommonMark, with GitHub's tables.
func (a *Agreement) Markdown(w io.Writer) error {
	return plain.Must(plain.New("").Funcs(plain.FuncMap{"text": escape.Markdown}).Parse(markdown)).Execute(w, a)
}

// Lines gives the agreement for a terminal, a paragraph on each line.
func (a *Agreement) Lines() []string {
	lines := []string{"Service level agreement: " + escape.Line(a.Title)}
	for _, s := range a.Sections {
		lines = append(lines, "", strings.ToUpper(escape.Line(s.Heading)))
		for _, clause := range s.Clauses {
			lines = append(lines, clause.Number+" "+escape.Line(clause.Text))
			for _, item := range clause.Items {
				lines = append(lines, "    • "+escape.Line(item))
			}
		}
		for _, row := range terminal.Table("llrrr", s.Table) {
			lines = append(lines, "    "+row)
		}
	}
	return lines
}

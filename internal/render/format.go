package render

import (
	_ "embed"
	"html/template"
	"io"
	"regexp"
	"strings"
	plain "text/template"

	"example.com/esla/internal/terminal"
)

var (
	//go:embed agreement.html
	page string
	//go:embed agreement.md
	markdown string
)

// HTML writes a page that prints well and loads nothing.
func (a *Agreement) HTML(w io.Writer) error {
	return template.Must(template.New("").Funcs(template.FuncMap{"text": oneLine}).Parse(page)).Execute(w, a)
}

// Markdown writes CommonMark, with GitHub's tables.
func (a *Agreement) Markdown(w io.Writer) error {
	return plain.Must(plain.New("").Funcs(plain.FuncMap{"text": escape}).Parse(markdown)).Execute(w, a)
}

func oneLine(text string) string { return terminal.Printable(strings.Join(strings.Fields(text), " ")) }

var (
	// markup is what can mean something within a line, and the marks by which
	// readers find links in bare text.
	markup = regexp.MustCompile("[\\\\`*_\\[\\]<>&|~#${}]|://|(?i:www)\\.")
	// opener is what can start a list or a rule.
	opener = regexp.MustCompile(`^(\d+[.)]( |$)|[-+=])`)
	mark   = regexp.MustCompile(`[[:punct:]]`)
)

func escape(text string) string {
	slashed := func(match string) string { return mark.ReplaceAllString(match, `\$0`) }
	return opener.ReplaceAllStringFunc(markup.ReplaceAllStringFunc(oneLine(text), slashed), slashed)
}

// Lines gives the agreement for a terminal, a paragraph on each line.
func (a *Agreement) Lines() []string {
	lines := []string{"Service level agreement: " + oneLine(a.Title)}
	for _, s := range a.Sections {
		lines = append(lines, "", strings.ToUpper(oneLine(s.Heading)))
		for _, clause := range s.Clauses {
			lines = append(lines, clause.Number+" "+oneLine(clause.Text))
			for _, item := range clause.Items {
				lines = append(lines, "    • "+oneLine(item))
			}
		}
		for _, row := range terminal.Table("llrrr", s.Table) {
			lines = append(lines, "    "+row)
		}
	}
	return lines
}

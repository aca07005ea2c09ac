package validator

import (
	"bufio"
	"fmt"
	"slices"
	"strings"

	"github.com/mattn/go-runewidth"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/terminal"
)

// textStyle writes a report for people, with or without terminal colours.
type textStyle struct{ colour bool }

// Parameters of the terminal's "select graphic rendition".
const (
	bold   = "1"
	faint  = "2"
	red    = "1;31"
	green  = "1;32"
	yellow = "1;33"
)

// paint returns text that is safe to print, in the given style if colour is on.
func (s textStyle) paint(style, text string) string {
	text = terminal.Printable(text)
	if s.colour {
		return "\x1b[" + style + "m" + text + "\x1b[0m"
	}
	return text
}

func (s textStyle) write(w *bufio.Writer, r *Report) error {
	for i := range r.Findings {
		s.writeFinding(w, &r.Findings[i])
	}
	s.writeSummary(w, r)
	return nil
}

func (s textStyle) writeFinding(w *bufio.Writer, f *Finding) {
	severityStyle := red
	if f.Severity == Warning {
		severityStyle = yellow
	}
	fmt.Fprintln(w, s.paint(bold, f.At.String()+":"), s.paint(severityStyle, string(f.Severity)+":"),
		terminal.Printable(f.Message), s.paint(faint, "["+f.Rule+"]"))
	if strings.TrimSpace(f.source) != "" {
		printable := func(text string) string { return terminal.Printable(strings.ReplaceAll(text, "\t", "    ")) }
		number := fmt.Sprintf("%5d", f.At.Line)
		indent := strings.Repeat(" ", runewidth.StringWidth(printable(f.source[:f.caret])))
		fmt.Fprintln(w, s.paint(faint, number+" |"), printable(f.source))
		fmt.Fprintln(w, s.paint(faint, strings.Repeat(" ", len(number))+" |"), indent+s.paint(severityStyle, "^"))
	}
	for _, line := range f.explanation() {
		fmt.Fprintln(w, " ", terminal.Printable(line))
	}
	fmt.Fprintln(w)
}

func (s textStyle) writeSummary(w *bufio.Writer, r *Report) {
	for _, c := range r.Capacity {
		subject := c.Subject()
		if len(r.sites) > 1 {
			subject = c.Site + ": " + subject
		}
		peak := c.Format(c.Peak)
		if c.Partial {
			peak = "at least " + peak
		}
		line := fmt.Sprintf("%s: peak %s of %s", subject, peak, c.Format(c.Limit))
		if c.Peak > 0 {
			line += ", first on " + formatInstant(c.At)
		}
		fmt.Fprintln(w, terminal.Printable(line))
	}
	result := s.paint(green, "valid:")
	if !r.Valid() {
		result = s.paint(red, "not valid:")
	}
	fmt.Fprintln(w, result, r.totals())
}

// totals returns the summary's counts of findings and documents.
func (r *Report) totals() string {
	counts := map[Severity]int{}
	for _, f := range r.Findings {
		counts[f.Severity]++
	}
	files := slices.Concat(r.sites...)
	slices.Sort(files)
	documents := len(slices.Compact(files))
	text := fmt.Sprintf("%s and %s in %s", spelling.Count(counts[Error], "error"),
		spelling.Count(counts[Warning], "warning"), spelling.Count(documents, "document"))
	if len(r.Alone) > 0 {
		text += "; " + spelling.Count(len(r.Alone), "contract") +
			" not checked against a farm or its house model (see --layout)"
	}
	return text
}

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

type textStyle struct{ colour bool }

// Parameters of the terminal's "select graphic rendition".
const (
	bold   = "1"
	faint  = "2"
	red    = "1;31"
	green  = "1;32"
	yellow = "1;33"
)

func (s textStyle) paint(style, text string) string {
	text = terminal.Printable(text)
	if s.colour {
		return "\x1b[" + style + "m" + text + "\x1b[0m"
	}
	return text
}

func (s textStyle) write(w *bufio.Writer, r *Report) error {
	for i := range r.Findings {
		s.finding(w, &r.Findings[i])
	}
	s.summary(w, r)
	return nil
}

func (s textStyle) finding(w *bufio.Writer, f *Finding) {
	tone := red
	if f.Severity == Warning {
		tone = yellow
	}
	fmt.Fprintln(w, s.paint(bold, f.At.String()+":"), s.paint(tone, string(f.Severity)+":"),
		terminal.Printable(f.Message), s.paint(faint, "["+f.Rule+"]"))
	if strings.TrimSpace(f.source) != "" {
		shown := func(text string) string { return terminal.Printable(strings.ReplaceAll(text, "\t", "    ")) }
		number := fmt.Sprintf("%5d", f.At.Line)
		indent := strings.Repeat(" ", runewidth.StringWidth(shown(f.source[:f.caret])))
		fmt.Fprintln(w, s.paint(faint, number+" |"), shown(f.source))
		fmt.Fprintln(w, s.paint(faint, strings.Repeat(" ", len(number))+" |"), indent+s.paint(tone, "^"))
	}
	for _, line := range f.explanation() {
		fmt.Fprintln(w, " ", terminal.Printable(line))
	}
	fmt.Fprintln(w)
}

func (s textStyle) summary(w *bufio.Writer, r *Report) {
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
			line += ", first on " + instant(c.At)
		}
		fmt.Fprintln(w, terminal.Printable(line))
	}
	verdict := s.paint(green, "valid:")
	if !r.Valid() {
		verdict = s.paint(red, "not valid:")
	}
	fmt.Fprintln(w, verdict, r.totals())
}

// totals says how much was checked and found.
func (r *Report) totals() string {
	counts := map[Severity]int{}
	for _, f := range r.Findings {
		counts[f.Severity]++
	}
	documents := len(slices.Compact(slices.Sorted(slices.Values(slices.Concat(r.sites...)))))
	text := fmt.Sprintf("%s and %s in %s", spelling.Count(counts[Error], "error"), spelling.Count(counts[Warning], "warning"), spelling.Count(documents, "document"))
	if len(r.Alone) > 0 {
		text += "; " + spelling.Count(len(r.Alone), "contract") + " not held against a farm or its house model (see --layout)"
	}
	return text
}

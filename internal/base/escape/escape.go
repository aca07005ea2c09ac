// Package escape keeps a user's text from meaning anything in a document or a
// spreadsheet.
package escape

import (
	"regexp"
	"strings"
	"unicode"

	"example.com/esla/internal/base/terminal"
)

// Line makes one printable line of a text.
func Line(text string) string { return terminal.Printable(strings.Join(strings.Fields(text), " ")) }

var (
	// inline is what can mean something within a line, and the marks by which
	// readers find links in bare text.
	inline = regexp.MustCompile("[\\\\`*_\\[\\]<>&|~#${}]|://|(?i:www)\\.")
	// opener is what can start a list or a rule.
	opener = regexp.MustCompile(`^(\d+[.)]( |$)|[-+=])`)
	mark   = regexp.MustCompile(`[[:punct:]]`)
)

// Markdown gives a text for a line or a table cell of CommonMark.
func Markdown(text string) string {
	text = Line(text)
	if !strings.ContainsFunc(text, func(r rune) bool { return r != ' ' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		return text
	}
	slashed := func(match string) string { return mark.ReplaceAllString(match, `\$0`) }
	return opener.ReplaceAllStringFunc(inline.ReplaceAllStringFunc(text, slashed), slashed)
}

// Cell gives a text as a quoted CSV field. One that a spreadsheet would run as a
// formula gets an apostrophe before it.
func Cell(text string) string {
	text = Line(text)
	if strings.IndexAny(text, "=+-@＝＋－＠") == 0 {
		text = "'" + text
	}
	return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
}

var plainWord = regexp.MustCompile(`^[\pL\pN_./:@+-]+$`)

// Word gives a text as one word for a POSIX shell, quoted if it must be.
func Word(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// Package escape quotes untrusted text, so that it has no special meaning in Markdown, a spreadsheet or a shell.
package escape

import (
	"regexp"
	"strings"
	"unicode"

	"example.com/esla/internal/base/terminal"
)

// Line returns a text as one printable line.
func Line(text string) string { return terminal.Printable(strings.Join(strings.Fields(text), " ")) }

var (
	// inlineMarkup matches what is markup within a line, and the marks by which renderers find links in bare text.
	inlineMarkup = regexp.MustCompile("[\\\\`*_\\[\\]<>&|~#${}]|://|(?i:www)\\.")
	// blockMarkup matches what can start a list or a horizontal rule.
	blockMarkup = regexp.MustCompile(`^(\d+[.)]( |$)|[-+=])`)
	punctuation = regexp.MustCompile(`[[:punct:]]`)
)

// Markdown escapes a text for a line or a table cell of CommonMark.
func Markdown(text string) string {
	text = Line(text)
	maybeMarkup := func(r rune) bool { return r != ' ' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	if !strings.ContainsFunc(text, maybeMarkup) {
		return text
	}
	addBackslashes := func(match string) string { return punctuation.ReplaceAllString(match, `\$0`) }
	text = inlineMarkup.ReplaceAllStringFunc(text, addBackslashes)
	return blockMarkup.ReplaceAllStringFunc(text, addBackslashes)
}

// CSVField returns a text as a quoted CSV field. It puts an apostrophe before a text that a spreadsheet would run as a
// formula.
func CSVField(text string) string {
	text = Line(text)
	if strings.IndexAny(text, "=+-@＝＋－＠") == 0 {
		text = "'" + text
	}
	return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
}

var plainWord = regexp.MustCompile(`^[\pL\pN_./:@+-]+$`)

// ShellWord returns a text as one word for a POSIX shell, quoted if necessary.
func ShellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

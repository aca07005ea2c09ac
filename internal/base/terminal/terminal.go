// Package terminal keeps text safe and legible on a screen. It detects terminals, replaces control characters and
// aligns tables.
package terminal

import (
	"io"
	"os"
	"strings"
	"unicode"

	"golang.org/x/term"
)

// IsInteractive reports whether w is a terminal that can redraw a line.
func IsInteractive(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}

// WantsColour reports whether w is a terminal whose user has not set NO_COLOR.
func WantsColour(w io.Writer) bool { return IsInteractive(w) && os.Getenv("NO_COLOR") == "" }

// Printable replaces the characters with which untrusted text could start a line, move the cursor or reorder what is
// shown.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\t' || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

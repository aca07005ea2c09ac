package ingest

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"example.com/esla/internal/records/ledger"
	"example.com/esla/model/calendar"
)

// cleanCell returns a cell's text as UTF-8, without the space around it. Text that is not UTF-8 is read as
// Windows-1252. A wrong guess can only make a name unknown, and that is reported.
func cleanCell(text string) string {
	if !utf8.ValidString(text) {
		text, _ = charmap.Windows1252.NewDecoder().String(text) // Every byte has a character.
	}
	return strings.TrimSpace(text)
}

// quote returns a cell's text for a message, in quotes, and cut short if it is long.
func quote(text string) string {
	const maxLetters = 60
	if letters := []rune(text); len(letters) > maxLetters {
		text = string(letters[:maxLetters]) + "…"
	}
	return strconv.Quote(text)
}

// errUndecided means that a cell can be read in two ways, and that the rest of the file may tell which.
var errUndecided = errors.New("the cell is ambiguous")

// notation reads the cells of one file. It learns from the cells that can be read in one way only how the file writes
// the others: whether 02/06/2026 is in June, and whether 1.440 is more than a thousand.
type notation struct {
	zone calendar.Zone
	// separator is the character between cells.
	separator rune
	// complete is true once every row has been seen. Until then an ambiguous cell gives errUndecided.
	complete bool

	dayFirst, monthFirst       bool
	decimalPoint, decimalComma bool

	// zoneless, scientific and fractional say that some cell was of that kind, for the file's notes.
	zoneless, scientific, fractional bool
}

// isEmpty reports whether a cell says nothing, as monitoring systems write that.
func isEmpty(text string) bool {
	if text != "" && text[0] >= '0' && text[0] <= '9' {
		return false
	}
	switch strings.ToLower(text) {
	case "", "-", "n/a", "na", "nan", "null", "none", "unknown":
		return true
	}
	return false
}

// parseState returns 1 for down and 0 for up.
func parseState(text string) (int64, error) {
	switch {
	case strings.EqualFold(text, "up"):
		return 0, nil
	case strings.EqualFold(text, "down"):
		return 1, nil
	case isEmpty(text):
		return ledger.Unstated, nil
	}
	return 0, fmt.Errorf("%s is not a state: write up or down, or leave the cell empty", quote(text))
}

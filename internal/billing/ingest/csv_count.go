package ingest

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"example.com/esla/internal/records/ledger"
)

// maxCount is the most that one cell may hold: ten petabytes.
const maxCount = 10_000_000_000_000_000

var (
	scientific = regexp.MustCompile(`^\d+([.,]\d+)?[eE][+-]?\d{1,2}$`)
	// eitherMark matches a number whose one mark may be a decimal mark or a thousands separator.
	eitherMark = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	// Thousands are separated by the mark that is not the decimal mark, or by a space or an apostrophe. India has
	// groups of two digits before the last.
	withDecimalPoint = regexp.MustCompile(`^(\d+|[1-9]\d{0,2}([,'’\pZ]\d{2,3})*[,'’\pZ]\d{3})(?:\.(\d+))?$`)
	withDecimalComma = regexp.MustCompile(`^(\d+|[1-9]\d{0,2}([.'’\pZ]\d{3})+)(?:,(\d+))?$`)
	notDigit         = regexp.MustCompile(`\D`)
)

// parseCount reads a number of requests or bytes. A fraction is rounded half up.
func (n *notation) parseCount(text string) (int64, error) {
	if isEmpty(text) {
		return ledger.Unstated, nil
	}
	if count, err := strconv.ParseInt(text, 10, 64); err == nil && count >= 0 && count <= maxCount {
		return count, nil
	}
	plain, err := n.plainNumber(text)
	if err != nil {
		return 0, err
	}
	exact, ok := new(big.Rat).SetString(plain)
	if !ok || exact.Cmp(big.NewRat(maxCount, 1)) > 0 {
		return 0, fmt.Errorf("%s is too large for one row", quote(text))
	}
	n.fractional = n.fractional || !exact.IsInt()
	exact.Add(exact, big.NewRat(1, 2))
	return new(big.Int).Quo(exact.Num(), exact.Denom()).Int64(), nil
}

// plainNumber rewrites a number with no thousands separator, and with a point as its decimal mark.
func (n *notation) plainNumber(text string) (string, error) {
	const maxLength = 64
	if len(text) > maxLength {
		return "", notACount(text)
	}
	if scientific.MatchString(text) {
		n.scientific = true
		n.decimalPoint = n.decimalPoint || strings.Contains(text, ".")
		n.decimalComma = n.decimalComma || strings.Contains(text, ",")
		return strings.Replace(text, ",", ".", 1), nil
	}
	form, err := n.formOf(text)
	if err != nil {
		return "", err
	}
	parts := form.FindStringSubmatch(text)
	return notDigit.ReplaceAllString(parts[1], "") + "." + parts[3] + "0", nil
}

// formOf returns whichever of withDecimalPoint and withDecimalComma a number is written in.
func (n *notation) formOf(text string) (*regexp.Regexp, error) {
	if eitherMark.MatchString(text) {
		return n.formOfAmbiguous(text)
	}
	hasMark := strings.ContainsAny(text, ".,")
	switch {
	case withDecimalPoint.MatchString(text):
		n.decimalPoint = n.decimalPoint || hasMark
		return withDecimalPoint, nil
	case withDecimalComma.MatchString(text):
		n.decimalComma = true
		return withDecimalComma, nil
	}
	return nil, notACount(text)
}

func (n *notation) formOfAmbiguous(text string) (*regexp.Regexp, error) {
	switch {
	case !n.complete:
		return nil, errUndecided
	case n.decimalPoint && !n.decimalComma:
		return withDecimalPoint, nil
	case n.decimalComma && !n.decimalPoint:
		return withDecimalComma, nil
	case !n.decimalComma && n.separator == ',' && strings.Contains(text, ","):
		// A spreadsheet that has a decimal comma separates its cells with semicolons.
		return withDecimalPoint, nil
	}
	return nil, fmt.Errorf("%s may have a thousands separator or a decimal mark: write a whole number, such as %s",
		quote(text), notDigit.ReplaceAllString(text, ""))
}

func notACount(text string) error {
	return fmt.Errorf("%s is not a count: write a whole number that is 0 or more, with no unit", quote(text))
}

// Package quantity holds the measures that contracts are written in, reads
// them as people type them, and prints them as people say them.
//
// Every measure is a whole number of some small unit, so sums are exact and
// 99.9% never turns into 0.9990000000000001. What is finer than that unit is
// rounded down.
package quantity

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// measure describes one kind of quantity to the reader that they all share.
type measure struct {
	noun    string // with its article, for messages
	example string
	most    int64 // in base units
	mostAs  string
	// unit gives the number of base units in one of the named unit, or 0
	// if there is no such unit.
	unit func(number, name string) (int64, error)
	// wholeUnit is the largest unit that nobody takes fractions of, in which a
	// point before three digits may well group them.
	wholeUnit int64
	// sold says that it comes in round thousands, so that "10.000" is in the same
	// doubt in any unit: a decimal would hardly end in a zero.
	sold bool
}

func (m *measure) parse(text string) (int64, error) {
	text = strings.TrimSpace(text)
	digits, unitName := splitUnit(text)
	if digits == "" {
		if strings.HasPrefix(text, "-") || strings.HasPrefix(text, "−") {
			return 0, fmt.Errorf("%q is negative, which %s cannot be", text, m.noun)
		}
		return 0, m.unreadable(text)
	}
	factor, err := m.unit(digits, unitName)
	if err != nil {
		return 0, err
	}
	if factor == 0 {
		return 0, m.unreadable(text)
	}
	n, err := readNumber(digits, factor <= m.wholeUnit || m.sold && strings.HasSuffix(digits, "0"))
	if err != nil {
		return 0, err
	}
	value, ok := n.times(factor)
	switch {
	case !ok || value > m.most:
		return 0, fmt.Errorf("%q is too large: the most is %s", text, m.mostAs)
	case value == 0 && n.digits != "":
		return 0, tooSmall(text)
	}
	return value, nil
}

func (m *measure) unreadable(text string) error {
	return fmt.Errorf("%q is not %s: write it like %s", text, m.noun, m.example)
}

func tooSmall(text string) error {
	return fmt.Errorf("%q is too small to count: write 0 or a larger figure", text)
}

// decimal prints numerator/denominator to at most the given places.
func decimal(numerator, denominator int64, places int) string {
	// Most amounts have three places or fewer, and this is much the quicker.
	if whole, rest := numerator/denominator, numerator%denominator; rest == 0 {
		return strconv.FormatInt(whole, 10)
	} else if rest > 0 && denominator%1000 == 0 && rest%(denominator/1000) == 0 {
		return strconv.FormatInt(whole, 10) + "." + strings.TrimRight(strconv.FormatInt(1000+rest/(denominator/1000), 10)[1:], "0")
	}
	text := big.NewRat(numerator, denominator).FloatString(places)
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}

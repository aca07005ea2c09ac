// Package quantity parses and prints the measures that contracts are written in: bandwidth, size, throughput,
// duration and ratio. It accepts the usual spellings, and refuses any that could be read in two ways.
//
// Every measure is a whole number of some small unit, so sums are exact and
// 99.9% never turns into 0.9990000000000001. Anything finer than that unit is
// rounded down.
package quantity

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"
)

// measure describes one kind of quantity to the parser that all kinds share.
type measure struct {
	noun    string // with its article, for messages
	example string
	// maximum is in base units, and maximumText is the same amount for messages.
	maximum     int64
	maximumText string
	// unit returns the number of base units in the named unit, or 0 if there is no such unit.
	unit func(number, name string) (int64, error)
	// wholeUnit is the largest unit that nobody takes fractions of. In such a unit, a point before three digits may
	// well group them.
	wholeUnit int64
	// roundThousands says that the quantity is sold in round thousands. "10.000" is then ambiguous in any unit, since
	// a decimal would hardly end in a zero.
	roundThousands bool
}

// parse returns a quantity in base units.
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
	pointMayGroup := factor <= m.wholeUnit || m.roundThousands && strings.HasSuffix(digits, "0")
	n, err := readNumber(digits, pointMayGroup)
	if err != nil {
		return 0, err
	}
	value, ok := n.times(factor)
	switch {
	case !ok || value > m.maximum:
		return 0, fmt.Errorf("%q is too large: the most is %s", text, m.maximumText)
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
	whole := numerator / denominator
	rest := numerator % denominator
	if rest == 0 {
		return strconv.FormatInt(whole, 10)
	}
	// Most amounts have three places or fewer, and this path is much quicker than big.Rat.
	if rest > 0 && denominator%1000 == 0 && rest%(denominator/1000) == 0 {
		thousandths := rest / (denominator / 1000)
		padded := strconv.FormatInt(1000+thousandths, 10)[1:]
		return strconv.FormatInt(whole, 10) + "." + strings.TrimRight(padded, "0")
	}
	text := big.NewRat(numerator, denominator).FloatString(places)
	return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
}

package quantity

import (
	"fmt"
	"math/big"
	"math/bits"
	"regexp"
	"strconv"
	"strings"
)

// number is digits × 10^exponent. Zero has no digits.
type number struct {
	digits   string
	exponent int
}

// groupMarks are the characters that can only group digits. The point and the comma may also be decimal marks.
const groupMarks = " _'’\u00a0\u2009\u202f"

var (
	numberPattern     = regexp.MustCompile(`^\+?([.,]?\d(?:[.,` + groupMarks + `]?\d)*)(?:\.|[eE]([-+]?\d+))?`)
	ambiguousThousand = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	// groupedDigits matches groups of three, or the Indian groups of two before a last three.
	groupedDigits = regexp.MustCompile(`^(?:[1-9]\d{0,2}(?:_\d{3})+|[1-9]\d?(?:_\d{2})+_\d{3})$`)
)

func allDigits(text string) bool {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return false
		}
	}
	return true
}

// splitUnit cuts text into its leading number, if any, and the rest.
func splitUnit(text string) (digits, unit string) {
	if allDigits(strings.Replace(text, ".", "", 1)) && text != "." {
		return text, ""
	}
	digits = numberPattern.FindString(text)
	return digits, strings.TrimSpace(text[len(digits):])
}

// readNumber reads a number that splitUnit found. A lone comma before three digits is refused as ambiguous. A lone
// point there is a decimal mark, unless pointMayGroup makes it ambiguous too.
func readNumber(text string, pointMayGroup bool) (number, error) {
	whole, fraction, _ := strings.Cut(text, ".")
	if allDigits(whole) && allDigits(fraction) && len(fraction) != 3 {
		return newNumber(whole, fraction, 0), nil
	}
	match := numberPattern.FindStringSubmatch(text)
	mantissa := match[1]
	if ambiguousThousand.MatchString(mantissa) && (pointMayGroup || strings.Contains(mantissa, ",")) {
		whole = mantissa[:len(mantissa)-4]
		fraction = mantissa[len(mantissa)-3:]
		return number{}, fmt.Errorf("%q could be %s or %s: write the one you mean", text,
			whole+fraction, strings.TrimSuffix(whole+"."+strings.TrimRight(fraction, "0"), "."))
	}
	whole, fraction = cutDecimalMark(mantissa)
	whole, ok := ungroup(whole)
	if !ok || !allDigits(fraction) {
		return number{}, fmt.Errorf("%q has its digits grouped unevenly: write it without separators", text)
	}
	// Beyond 16 bits ParseInt returns the nearest value, which is still too large or too small.
	exponent, _ := strconv.ParseInt(match[2], 10, 16)
	return newNumber(whole, fraction, int(exponent)), nil
}

func newNumber(whole, fraction string, exponent int) number {
	return number{digits: strings.TrimLeft(whole+fraction, "0"), exponent: exponent - len(fraction)}
}

// cutDecimalMark splits at the last point or comma, unless that mark is
// repeated and so groups digits.
func cutDecimalMark(text string) (whole, fraction string) {
	last := strings.LastIndexAny(text, ".,")
	if last < 0 || strings.IndexByte(text, text[last]) != last {
		return text, ""
	}
	return text[:last], text[last+1:]
}

// ungroup removes the marks that group digits, and reports whether the groups were regular.
func ungroup(text string) (digits string, ok bool) {
	for _, mark := range text {
		if mark < '0' || mark > '9' {
			grouped := strings.ReplaceAll(text, string(mark), "_")
			return strings.ReplaceAll(grouped, "_", ""), groupedDigits.MatchString(grouped)
		}
	}
	return text, true
}

// times returns n × factor rounded down, or false if that overflows.
func (n number) times(factor int64) (int64, bool) {
	const significant = 60 // digits past these cannot reach a 64-bit result
	if extra := len(n.digits) - significant; extra > 0 {
		n = number{digits: n.digits[:significant], exponent: n.exponent + extra}
	}
	if n.digits == "" {
		return 0, true
	}
	if small, err := strconv.ParseUint(n.digits, 10, 63); err == nil && n.exponent <= 0 {
		if high, low := bits.Mul64(small, uint64(factor)); high == 0 {
			for e := n.exponent; e < 0 && low > 0; e++ {
				low /= 10
			}
			return int64(low), int64(low) >= 0
		}
	}
	value, _ := new(big.Int).SetString(n.digits, 10)
	value.Mul(value, big.NewInt(factor))
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(n.exponent, -n.exponent))), nil)
	if n.exponent < 0 {
		value.Quo(value, power)
	} else {
		value.Mul(value, power)
	}
	return value.Int64(), value.IsInt64()
}

// ParseCount reads a whole number from minimum to maximum, which may have its digits grouped.
func ParseCount(text string, minimum, maximum int) (int, error) {
	text = strings.TrimSpace(text)
	if digits, unit := splitUnit(text); digits != "" && unit == "" {
		n, err := readNumber(digits, true)
		if err != nil {
			return 0, err
		}
		zeros := len(n.digits) - len(strings.TrimRight(n.digits, "0"))
		whole := n.digits == "" || zeros+n.exponent >= 0
		if value, ok := n.times(1); ok && whole && value >= int64(minimum) && value <= int64(maximum) {
			return int(value), nil
		}
	}
	return 0, fmt.Errorf("%q is not a whole number from %d to %d", text, minimum, maximum)
}

package quantity

import (
	"fmt"
	"math"
	"regexp"
	"strings"
)

// Bandwidth is a rate of payload in bytes per second.
type Bandwidth int64

// Unlimited is the bandwidth of a maximum that is not set.
const Unlimited Bandwidth = math.MaxInt64

// Size is an amount of storage in bytes.
type Size int64

// Bandwidths and sizes are parsed in bits, so that the unit "bit" has a whole factor too.
const bitsPerByte = 8

var (
	bandwidthMeasure = measure{
		noun:           "a bandwidth",
		example:        "2.5 MB/s or 100 Mbit/s",
		maximum:        100e12 * bitsPerByte,
		maximumText:    "100 TB/s",
		wholeUnit:      bitsPerByte,
		roundThousands: true,
		unit:           func(number, name string) (int64, error) { return dataUnit(number, name, "/s") },
	}
	sizeMeasure = measure{
		noun:           "a size",
		example:        "500 GB or 2 TiB",
		maximum:        1e18 * bitsPerByte,
		maximumText:    "1000 PB",
		wholeUnit:      bitsPerByte,
		roundThousands: true,
		unit:           func(number, name string) (int64, error) { return dataUnit(number, name, "") },
	}
	dataUnitPattern = regexp.MustCompile(
		`(?i)^(kilo|mega|giga|tera|peta|[kmgtp]i?)?(b|bits?|bytes?)?( ?(?:ps|/ ?s|/ ?sec|/ ?second| per second))?$`)
)

// ParseBandwidth reads "2.5 MB/s", "100 Mbit/s", "100Mbps" or a bare number of
// bytes per second.
func ParseBandwidth(text string) (Bandwidth, error) {
	bytes, err := parseBytes(&bandwidthMeasure, text)
	return Bandwidth(bytes), err
}

// ParseSize reads "500 GB", "2 TiB" or a bare number of bytes.
func ParseSize(text string) (Size, error) {
	bytes, err := parseBytes(&sizeMeasure, text)
	return Size(bytes), err
}

func parseBytes(m *measure, text string) (int64, error) {
	bits, err := m.parse(text)
	if bits > 0 && bits < bitsPerByte {
		return 0, tooSmall(text)
	}
	return bits / bitsPerByte, err
}

// dataUnit returns the bits in a unit, or 0 if there is no such unit. per is "/s" for a rate and empty for a size.
func dataUnit(number, name, per string) (int64, error) {
	if name == "" {
		return bitsPerByte, nil
	}
	match := dataUnitPattern.FindStringSubmatch(name)
	if match == nil {
		return 0, nil
	}
	prefix := match[1]
	base := match[2]
	rate := match[3]
	factor, symbol := prefixFactor(prefix)
	// A lone b or B is trusted only if the rest of the unit shows that the writer minded letter case.
	ambiguous := base == "b" && (per == "" || prefix != "k" && prefix != "" && prefix == strings.ToLower(prefix)) ||
		base == "B" && rate != strings.ToLower(rate)
	switch {
	case base == "" && prefix != "" || ambiguous:
		return 0, fmt.Errorf("%q could be bits (%s %sbit%s) or bytes (%[2]s %[3]sB%[4]s): write the one you mean",
			number+" "+name, number, symbol, per)
	case base == "" || (rate == "") != (per == ""):
		return 0, nil
	case isBit(base):
		return factor, nil
	}
	return factor * bitsPerByte, nil
}

const prefixes = "kMGTP"

// prefixFactor returns the factor and the standard symbol of an SI or binary prefix.
func prefixFactor(prefix string) (factor int64, symbol string) {
	if prefix == "" {
		return 1, ""
	}
	power := strings.IndexByte("kmgtp", strings.ToLower(prefix)[0])
	symbol = prefixes[power : power+1]
	if strings.HasSuffix(strings.ToLower(prefix), "i") {
		return 1 << (10 * (power + 1)), strings.ToUpper(symbol) + "i"
	}
	return int64(math.Pow10(3 * (power + 1))), symbol
}

// String returns the exact figure in the largest unit that it fills: "1.48 MB/s".
func (b Bandwidth) String() string {
	if b == Unlimited {
		return "unlimited"
	}
	return Size(b).String() + "/s"
}

// Bits is like String, but in bits: "100 Mbit/s".
func (b Bandwidth) Bits() string {
	if b > Unlimited/bitsPerByte {
		return b.String()
	}
	return prefixed(int64(b)*bitsPerByte) + "bit/s"
}

// InBits reports whether a bandwidth is written in bits, not bytes.
func InBits(text string) bool {
	_, unit := splitUnit(strings.TrimSpace(text))
	match := dataUnitPattern.FindStringSubmatch(unit)
	return match != nil && isBit(match[2])
}

func isBit(base string) bool { return base == "b" || strings.HasPrefix(strings.ToLower(base), "bit") }

// String returns the exact figure in the largest unit that it fills: "1.5 TB".
func (s Size) String() string { return prefixed(int64(s)) + "B" }

// prefixed returns an amount followed by a space and its SI prefix: "1.5 T".
func prefixed(amount int64) string {
	unit := int64(1)
	prefix := ""
	for i := 0; i < len(prefixes) && amount/unit >= 1000; i++ {
		unit *= 1000
		prefix = prefixes[i : i+1]
	}
	return decimal(amount, unit, 15) + " " + prefix
}

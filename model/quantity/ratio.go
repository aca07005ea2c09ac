package quantity

import "fmt"

// Ratio is a number with no unit, in billionths.
type Ratio int64

// One is the ratio 1, or 100%.
const One Ratio = 1e9

var (
	fractionMeasure = measure{
		noun:        "a fraction",
		example:     "0.95 or 99.9%",
		maximum:     1e6 * int64(One),
		maximumText: "100%",
		unit: func(_, name string) (int64, error) {
			switch name {
			case "":
				return int64(One), nil
			case "%":
				return int64(One) / 100, nil
			}
			return 0, nil
		},
	}
	numberMeasure = measure{
		noun:        "a number",
		example:     "100 or 12.5",
		maximum:     1e9 * int64(One),
		maximumText: "1000000000",
		unit: func(_, name string) (int64, error) {
			if name != "" {
				return 0, nil
			}
			return int64(One), nil
		},
	}
)

// ParseFraction reads a ratio from 0 to 1, as "0.95" or "95%".
func ParseFraction(text string) (Ratio, error) {
	value, err := fractionMeasure.parse(text)
	if Ratio(value) > One {
		return 0, fmt.Errorf("%q is more than the whole: write it like %s", text, fractionMeasure.example)
	}
	return Ratio(value), err
}

// ParseRatio reads a bare number.
func ParseRatio(text string) (Ratio, error) {
	value, err := numberMeasure.parse(text)
	return Ratio(value), err
}

// ParsePrice reads a bare number. It refuses "1.500", which as a price could be fifteen hundred.
func ParsePrice(text string) (Ratio, error) {
	price := numberMeasure
	price.roundThousands = true
	price.example = "4.50, with no symbol"
	value, err := price.parse(text)
	return Ratio(value), err
}

// String returns the exact decimal: "0.999".
func (r Ratio) String() string {
	return decimal(int64(r), int64(One), 9)
}

// Float returns the nearest float, for models and measurements.
func (r Ratio) Float() float64 { return float64(r) / float64(One) }

// Percent returns the exact percentage: "99.9%".
func (r Ratio) Percent() string { return decimal(int64(r), int64(One)/100, 7) + "%" }

// MarshalJSON returns the exact decimal as a JSON number.
func (r Ratio) MarshalJSON() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalJSON reads a JSON number.
func (r *Ratio) UnmarshalJSON(number []byte) (err error) {
	*r, err = ParseRatio(string(number))
	return err
}

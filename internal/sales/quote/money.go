package quote

import (
	"encoding/json"
	"math/big"
	"strings"

	"github.com/shopspring/decimal"
	"golang.org/x/text/currency"

	"example.com/esla/model/quantity"
)

// Money is an exact amount, rounded to its currency's minor unit, such as the cent.
type Money struct {
	amount decimal.Decimal
	places int32
}

// decimalPlaces returns the number of decimal places of a currency. It returns 2 for a currency that is
// newer than the ISO 4217 table in x/text.
func decimalPlaces(code string) int32 {
	unit, err := currency.ParseISO(code)
	if err != nil {
		return 2
	}
	places, _ := currency.Standard.Rounding(unit)
	return int32(places)
}

// roundToPlaces rounds an exact amount to a number of decimal places. Halves round away from zero.
func roundToPlaces(exact *big.Rat, places int32) Money {
	return Money{amount: decimal.NewFromBigRat(exact, places), places: places}
}

// Round rounds an exact amount to a currency's minor unit. Halves round away from zero.
func Round(exact *big.Rat, currency string) Money {
	return roundToPlaces(exact, decimalPlaces(currency))
}

// Zero returns no money, in a currency.
func Zero(currency string) Money { return Money{places: decimalPlaces(currency)} }

// Times returns a share of the amount, rounded to the same places.
func (m Money) Times(share quantity.Ratio) Money {
	return roundToPlaces(product(m.Exact(), Fraction(share)), m.places)
}

// FormatPrice formats a stated price to its currency's decimal places, or to more if it has them.
func FormatPrice(price quantity.Ratio, currency string) string {
	exact := decimalOf(price)
	if !exact.Round(decimalPlaces(currency)).Equal(exact) {
		return GroupThousands(exact.String())
	}
	return FormatRate(exact, currency)
}

// FormatRate formats a rate to its currency's decimal places, or with up to four more if it needs them.
func FormatRate(rate decimal.Decimal, currency string) string {
	places := decimalPlaces(currency)
	if rate.Round(places).Equal(rate) {
		return GroupThousands(rate.StringFixed(places))
	}
	return GroupThousands(rate.Round(places + 4).String())
}

// Exact returns the amount as a fraction.
func (m Money) Exact() *big.Rat { return m.amount.Rat() }

// Plain returns the amount with no thousands separators, for a program to read: 1234.50.
func (m Money) Plain() string { return m.amount.StringFixed(m.places) }

// Plus returns m + other.
func (m Money) Plus(other Money) Money {
	return Money{amount: m.amount.Add(other.amount), places: max(m.places, other.places)}
}

// Minus returns m - other.
func (m Money) Minus(other Money) Money {
	return m.Plus(Money{amount: other.amount.Neg(), places: other.places})
}

// Sign returns -1 if the amount is negative, 0 if it is zero, and 1 if it is positive.
func (m Money) Sign() int { return m.amount.Sign() }

// String returns the amount with thousands separators: 1,234.50.
func (m Money) String() string { return GroupThousands(m.Plain()) }

// MarshalJSON encodes the amount as a string, "1234.50", so that no reader turns it into a float.
func (m Money) MarshalJSON() ([]byte, error) { return json.Marshal(m.Plain()) }

// GroupThousands puts commas in a decimal number: 1,234.50.
func GroupThousands(number string) string {
	point := strings.IndexByte(number+".", '.')
	for i := point - 3; i > 0 && number[i-1] != '-'; i -= 3 {
		number = number[:i] + "," + number[i:]
	}
	return number
}

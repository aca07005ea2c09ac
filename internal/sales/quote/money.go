package quote

import (
	"encoding/json"
	"math/big"
	"strings"

	"github.com/shopspring/decimal"
	"golang.org/x/text/currency"
)

// Money is an exact amount, in a currency's smallest coin.
type Money struct {
	amount decimal.Decimal
	places int32
}

// placesOf gives the decimal places of a currency, which are two for one that is
// newer than the table.
func placesOf(code string) int32 {
	unit, err := currency.ParseISO(code)
	if err != nil {
		return 2
	}
	places, _ := currency.Standard.Rounding(unit)
	return int32(places)
}

// rounded takes a half away from zero.
func rounded(exact *big.Rat, places int32) Money {
	return Money{decimal.NewFromBigRat(exact, places), places}
}

// Round gives an exact amount in a currency's smallest coin.
func Round(exact *big.Rat, currency string) Money { return rounded(exact, placesOf(currency)) }

// Exact gives the amount as a fraction.
func (m Money) Exact() *big.Rat { return m.amount.Rat() }

// Plain gives the amount for a program: 1234.50.
func (m Money) Plain() string { return m.amount.StringFixed(m.places) }

// Plus adds two amounts.
func (m Money) Plus(other Money) Money {
	return Money{m.amount.Add(other.amount), max(m.places, other.places)}
}

// Minus subtracts an amount.
func (m Money) Minus(other Money) Money { return m.Plus(Money{other.amount.Neg(), other.places}) }

// Sign gives -1, 0 or 1.
func (m Money) Sign() int { return m.amount.Sign() }

// String groups the digits: 1,234.50.
func (m Money) String() string { return grouped(m.Plain()) }

// MarshalJSON gives a string, which no reader will turn into a float: "1234.50".
func (m Money) MarshalJSON() ([]byte, error) { return json.Marshal(m.Plain()) }

func grouped(number string) string {
	end := strings.IndexByte(number+".", '.')
	for i := end - 3; i > 0 && number[i-1] != '-'; i -= 3 {
		number = number[:i] + "," + number[i:]
	}
	return number
}

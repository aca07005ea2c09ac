package validator

import (
	"encoding/json"
	"fmt"
	"strconv"

	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

// measured is a quantity that contracts promise and farms have.
type measured interface {
	quantity.Bandwidth | quantity.Throughput | quantity.Size
	fmt.Stringer
}

// Resource is something that a farm can run out of.
type Resource string

// The resources. An amount of one is a quantity.Bandwidth, a
// quantity.Throughput or a quantity.Size.
const (
	Bandwidth  Resource = "bandwidth"
	Throughput Resource = "throughput"
	Storage    Resource = "storage"
)

// Promised gives what a level promises of the resource.
func (r Resource) Promised(level *model.Level) model.Stated[int64] {
	switch r {
	case Bandwidth:
		return plain(level.Bandwidth.Stated)
	case Throughput:
		return plain(level.Throughput.Stated)
	default:
		return plain(level.Storage)
	}
}

func plain[T measured](stated model.Stated[T]) model.Stated[int64] {
	return model.Stated[int64]{Value: int64(stated.Value), At: stated.At}
}

// Number gives an amount for JSON, in the unit of a bare number in a document.
func (r Resource) Number(amount int64) json.Number {
	if r == Throughput {
		return json.Number(quantity.Throughput(amount).Decimal())
	}
	return json.Number(strconv.FormatInt(amount, 10))
}

// Format prints an amount. A bandwidth is in bits if asked, and else in bytes.
func (r Resource) Format(amount int64, inBits bool) string {
	switch {
	case r == Throughput:
		return quantity.Throughput(amount).String()
	case r == Storage:
		return quantity.Size(amount).String()
	case inBits:
		return quantity.Bandwidth(amount).Bits()
	}
	return quantity.Bandwidth(amount).String()
}

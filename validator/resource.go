package validator

import (
	"encoding/json"
	"fmt"
	"strconv"

	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

// resourceQuantity is a quantity that contracts guarantee and farms have.
type resourceQuantity interface {
	quantity.Bandwidth | quantity.Throughput | quantity.Size
	fmt.Stringer
}

// Resource is something that a farm can run out of.
type Resource string

// The resources. An amount is a quantity.Bandwidth, a
// quantity.Throughput or a quantity.Size.
const (
	Bandwidth  Resource = "bandwidth"
	Throughput Resource = "throughput"
	Storage    Resource = "storage"
)

// Promised returns the amount of the resource that a level guarantees.
func (r Resource) Promised(level *model.Level) model.Stated[int64] {
	switch r {
	case Bandwidth:
		return asInt64(level.Bandwidth.Stated)
	case Throughput:
		return asInt64(level.Throughput.Stated)
	default:
		return asInt64(level.Storage)
	}
}

// asInt64 drops a quantity's type, so that one function can handle any Resource.
func asInt64[T resourceQuantity](stated model.Stated[T]) model.Stated[int64] {
	return model.Stated[int64]{Value: int64(stated.Value), At: stated.At}
}

// Number returns an amount for JSON, in the unit that a bare number has in a document.
func (r Resource) Number(amount int64) json.Number {
	if r == Throughput {
		return json.Number(quantity.Throughput(amount).Decimal())
	}
	return json.Number(strconv.FormatInt(amount, 10))
}

// Format returns an amount as text. A bandwidth is in bits if inBits is set, and otherwise in bytes.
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

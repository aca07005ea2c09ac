package validator

import (
	"fmt"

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

// promised gives what a level promises of the resource.
func (r Resource) promised(level *model.Level) model.Stated[int64] {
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

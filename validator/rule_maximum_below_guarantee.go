package validator

import (
	"fmt"

	"example.com/esla/model"
)

var maximumBelowGuarantee = &rule{
	name: "maximum-below-guarantee", severity: Error, check: checkMaximums,
	finds: "A level whose maximum bandwidth or throughput is less than its guarantee.",
}

func checkMaximums(a *audit) {
	for _, service := range a.Services() {
		for i := range service.Levels {
			level := &service.Levels[i]
			checkMaximum(a, "bandwidth", level.MaximumBandwidth, level.Bandwidth.Stated)
			checkMaximum(a, "throughput", level.MaximumThroughput, level.Throughput.Stated)
		}
	}
}

func checkMaximum[T measured](a *audit, resource string, maximum, guarantee model.Stated[T]) {
	if maximum.Given() && maximum.Value < guarantee.Value {
		a.report(maximum.At, "the maximum %s of %s is below the %s guaranteed on line %d", resource, maximum.Value, guarantee.Value, guarantee.At.Line).
			Fix = fmt.Sprintf("raise the maximum to at least %s, or lower the guarantee", guarantee.Value)
	}
}

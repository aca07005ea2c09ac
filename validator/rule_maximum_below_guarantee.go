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
	for _, service := range a.servicesAndGrades() {
		for i := range service.Levels {
			level := &service.Levels[i]
			checkMaximum(a, Bandwidth, plain(level.MaximumBandwidth), plain(level.Bandwidth.Stated))
			checkMaximum(a, Throughput, plain(level.MaximumThroughput), plain(level.Throughput.Stated))
		}
	}
}

func checkMaximum(a *audit, resource Resource, maximum, guarantee model.Stated[int64]) {
	if maximum.Given() && maximum.Value < guarantee.Value {
		inBits := a.Farm != nil && a.Farm.InBits
		guaranteed := resource.Format(guarantee.Value, inBits)
		a.report(maximum.At, "the maximum %s of %s is below the %s guaranteed on line %d",
			resource, resource.Format(maximum.Value, inBits), guaranteed, guarantee.At.Line).
			Fix = fmt.Sprintf("raise the maximum to at least %s, or lower the guarantee", guaranteed)
	}
}

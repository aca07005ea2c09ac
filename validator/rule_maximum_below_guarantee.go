package validator

import (
	"fmt"

	"example.com/esla/model"
)

var maximumBelowGuarantee = &rule{
	name:     "maximum-below-guarantee",
	severity: Error,
	check:    checkMaximums,
	finds:    "A level whose maximum bandwidth or throughput is less than its guarantee.",
}

func checkMaximums(a *audit) {
	for _, service := range a.servicesAndGrades() {
		for i := range service.Levels {
			level := &service.Levels[i]
			checkMaximum(a, Bandwidth, asInt64(level.MaximumBandwidth), asInt64(level.Bandwidth.Stated))
			checkMaximum(a, Throughput, asInt64(level.MaximumThroughput), asInt64(level.Throughput.Stated))
		}
	}
}

func checkMaximum(a *audit, resource Resource, maximum, guarantee model.Stated[int64]) {
	if !maximum.Given() || maximum.Value >= guarantee.Value {
		return
	}
	guaranteed := a.formatAmount(resource, guarantee.Value)
	finding := a.report(maximum.At, "the maximum %s of %s is below the %s guaranteed%s",
		resource, a.formatAmount(resource, maximum.Value), guaranteed, citeLine(guarantee.At))
	finding.Fix = fmt.Sprintf("raise the maximum to at least %s, or lower the guarantee", guaranteed)
}

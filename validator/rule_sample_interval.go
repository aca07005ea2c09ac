package validator

import (
	"iter"

	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

var sampleInterval = &rule{
	name:     "sample-interval",
	severity: Error,
	check:    checkSampleIntervals,
	finds:    "A sample that is longer than its running interval.",
}

func checkSampleIntervals(a *audit) {
	for terms := range a.sampledByInterval() {
		if sample := terms.SampleInterval; sample.Value > terms.RunningInterval {
			finding := a.report(sample.At, "a sample of %s does not fit in the running interval of %s",
				quantity.FormatDuration(sample.Value), quantity.FormatDuration(terms.RunningInterval))
			finding.Fix = "shorten the sample, or lengthen the running interval"
		}
	}
}

// sampledByInterval yields each Availability that has a running interval and a sample interval.
func (a *audit) sampledByInterval() iter.Seq[*model.Availability] {
	return func(yield func(*model.Availability) bool) {
		for _, service := range a.servicesAndGrades() {
			for i := range service.Levels {
				level := &service.Levels[i]
				both := []*model.Availability{&level.Bandwidth.Availability, &level.Throughput.Availability}
				for _, terms := range both {
					if terms.RunningInterval <= 0 || !terms.SampleInterval.Given() || terms.SampleCount != 0 {
						continue
					}
					if !yield(terms) {
						return
					}
				}
			}
		}
	}
}

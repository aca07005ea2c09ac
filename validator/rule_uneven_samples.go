package validator

import "example.com/esla/model/quantity"

var unevenSamples = &rule{
	name:     "uneven-samples",
	severity: Warning,
	check:    checkEvenSamples,
	finds:    "A running interval that is not a whole number of samples.",
}

func checkEvenSamples(a *audit) {
	for terms := range a.sampledByInterval() {
		sample := terms.SampleInterval
		running := terms.RunningInterval
		remainder := running % sample.Value
		if sample.Value >= running || remainder == 0 {
			continue
		}
		finding := a.report(sample.At, "the running interval of %s is not a whole number of samples of %s",
			quantity.FormatDuration(running), quantity.FormatDuration(sample.Value))
		shorter := running - remainder
		finding.Fix = "make the running interval " + quantity.FormatDuration(shorter) +
			" or " + quantity.FormatDuration(shorter+sample.Value)
	}
}

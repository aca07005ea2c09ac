package validator

import "example.com/esla/model/quantity"

var unevenSamples = &rule{
	name: "uneven-samples", severity: Warning, check: checkEvenSamples,
	finds: "A running interval that is not a whole number of samples.",
}

func checkEvenSamples(a *audit) {
	for terms := range a.sampledByInterval() {
		sample := terms.SampleInterval
		running := terms.RunningInterval
		if over := running % sample.Value; sample.Value < running && over != 0 {
			a.report(sample.At, "the running interval of %s is not a whole number of samples of %s",
				quantity.FormatDuration(running), quantity.FormatDuration(sample.Value)).
				Fix = "make the running interval " + quantity.FormatDuration(running-over) + " or " + quantity.FormatDuration(running-over+sample.Value)
		}
	}
}

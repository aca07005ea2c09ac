package validator

var noStreamFits = &rule{
	name:     "no-stream-fits",
	severity: Error,
	check:    checkStreams,
	finds:    "A level with streams whose guaranteed bandwidth does not carry even one.",
}

func checkStreams(a *audit) {
	for _, service := range a.servicesAndGrades() {
		for i := range service.Levels {
			level := &service.Levels[i]
			if level.StreamBandwidth.Given() && level.Streams() == 0 {
				finding := a.report(level.StreamBandwidth.At,
					"no stream of %s fits in the %s that the level guarantees",
					level.StreamBandwidth.Value, level.Bandwidth.Value)
				finding.Fix = "guarantee the bandwidth of as many streams as should play at once"
			}
		}
	}
}

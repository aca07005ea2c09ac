package validator

var noStreamFits = &rule{
	name: "no-stream-fits", severity: Error, check: checkStreams,
	finds: "A level with streams whose guaranteed bandwidth does not carry even one.",
}

func checkStreams(a *audit) {
	for _, service := range a.servicesAndGrades() {
		for i := range service.Levels {
			if level := &service.Levels[i]; level.StreamBandwidth.Given() && level.Streams() == 0 {
				a.report(level.StreamBandwidth.At, "no stream of %s fits in the %s that the level guarantees", level.StreamBandwidth.Value, level.Bandwidth.Value).
					Fix = "guarantee the bandwidth of as many streams as should play at once"
			}
		}
	}
}

package validator

var repeatedPlacement = &rule{
	name:     "repeated-placement",
	severity: Error,
	check:    checkPlacements,
	finds:    "A contract that is named twice for one dispatcher.",
}

func checkPlacements(a *audit) {
	if a.Layout == nil {
		return
	}
	carried := map[string]firstUses{}
	for _, placement := range a.Layout.Placements {
		dispatcher := placement.Dispatcher
		if carried[dispatcher.Value] == nil || !dispatcher.Given() {
			carried[dispatcher.Value] = firstUses{}
		}
		for _, file := range placement.Contracts {
			if first, repeated := carried[dispatcher.Value].add(file); repeated {
				finding := a.report(file.At, "this dispatcher already carries %s, from line %d", file.Value, first.Line)
				finding.Fix = "delete one of the lines"
			}
		}
	}
}

package validator

var emptyLayout = &rule{
	name:     "empty-layout",
	severity: Warning,
	check:    checkLayoutHasContracts,
	finds:    "A layout that names no contract, so that none was checked.",
}

func checkLayoutHasContracts(a *audit) {
	if a.Layout == nil || a.Layout.Faulty {
		return
	}
	for _, placement := range a.Layout.Placements {
		if len(placement.Contracts) > 0 {
			return
		}
	}
	finding := a.report(a.Layout.At, "the layout names no contract")
	finding.Fix = "add one with esla publish"
}

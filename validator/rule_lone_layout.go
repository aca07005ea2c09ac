package validator

var loneLayout = &rule{
	name:     "lone-layout",
	severity: Warning,
	check:    checkLayoutHasFarm,
	finds:    "A layout that was checked by itself, so that its contracts were neither read nor added up.",
}

func checkLayoutHasFarm(a *audit) {
	if a.Layout != nil && a.Files.Farm == "" && !a.isHalfSite() {
		finding := a.report(a.Layout.At, "this layout was checked by itself, without its farm and contracts")
		finding.Fix = "to check them together, use --layout " + a.Layout.At.File
	}
}

package validator

import "slices"

var unknownDispatcher = &rule{
	name:     "unknown-dispatcher",
	severity: Error,
	check:    checkDispatchersKnown,
	finds:    "A dispatcher in the layout that the farm does not have.",
}

func checkDispatchersKnown(a *audit) {
	if a.Farm == nil || a.Layout == nil || len(a.Farm.Dispatchers) == 0 {
		return
	}
	var known []string
	for _, dispatcher := range a.Farm.Dispatchers {
		if !dispatcher.Address.Given() {
			return // the unreadable address may be the one that the layout names
		}
		known = append(known, dispatcher.Address.Value)
	}
	for _, placement := range a.Layout.Placements {
		if name := placement.Dispatcher; name.Given() && !slices.Contains(known, name.Value) {
			finding := a.report(name.At, "the farm has no dispatcher %s", name.Value)
			finding.Fix = suggest(name.Value, known, "add it to "+a.Farm.At.File)
		}
	}
}

package validator

import "example.com/esla/model/calendar"

var windowHidden = &rule{
	name:     "window-hidden",
	severity: Warning,
	check:    checkHiddenWindows,
	finds: "A window that is only ever open while the window of a later level is, " +
		"so that it never puts its level in force.",
}

func checkHiddenWindows(a *audit) {
	for w := range a.windows() {
		schedule := w.service.Schedule
		if schedule[w.level].Trigger != calendar.ByWindow {
			continue
		}
		var overriding []calendar.Window
		for later := w.level + 1; later < len(schedule); later++ {
			if schedule[later].Trigger == calendar.ByWindow {
				overriding = append(overriding, schedule[later].Windows...)
			}
		}
		term := w.contract.Term
		if overriding != nil && !everOpen(w.Window, term, a.from, overriding) && everOpen(w.Window, term, a.from, nil) {
			name := w.service.Levels[w.level].Name.Value
			finding := a.report(w.at,
				"this window never puts %s in force: whenever it is open, so is that of a later level, which wins",
				name)
			finding.Fix = "move " + name + " further down the file, or change its hours"
		}
	}
}

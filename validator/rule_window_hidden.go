package validator

import "example.com/esla/model/calendar"

var windowHidden = &rule{
	name: "window-hidden", severity: Warning, check: checkWindowsShow,
	finds: "A window that is only ever open while the window of a later level is, so that it never puts its level in force.",
}

func checkWindowsShow(a *audit) {
	for w := range a.windows() {
		schedule := w.service.Schedule
		var rivals []calendar.Window
		for later := w.level + 1; later < len(schedule); later++ {
			if schedule[later].Trigger == calendar.ByWindow {
				rivals = append(rivals, schedule[later].Windows...)
			}
		}
		if schedule[w.level].Trigger == calendar.ByWindow && rivals != nil && !w.shows(a.from, rivals) && w.shows(a.from, nil) {
			name := w.service.Levels[w.level].Name.Value
			a.report(w.at, "this window never puts %s in force: whenever it is open, so is that of a later level, which wins", name).
				Fix = "move " + name + " further down the file, or change its hours"
		}
	}
}

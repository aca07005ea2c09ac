package render

import (
	"fmt"
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

// addLevels adds a clause for each of a service's levels: when the level applies, and what it promises.
func (s *Section) addLevels(service *model.Service, zone calendar.Zone) {
	for i := range service.Levels {
		level := &service.Levels[i]
		text := fmt.Sprintf("The level “%s” applies %s.", level.Name.Value, describeTiming(service, i, zone))
		if promises := describePromises(level, service.Kind); promises != nil {
			s.addClause(text+" At this level:", promises...)
		} else {
			s.addClause(text + " Nothing is guaranteed or limited at this level.")
		}
	}
}

// describeTiming returns the words that follow "The level applies", for the level at an index.
func describeTiming(service *model.Service, index int, zone calendar.Zone) string {
	timing := service.Schedule[index]
	var windows []string
	for _, w := range timing.Windows {
		windows = append(windows, describeWindow(w, zone))
	}
	switch {
	case timing.Trigger == calendar.ByConstraint:
		level := &service.Levels[index]
		constraints := strings.Join(model.Values(level.Constraints), "” and also “")
		text := "while the service's measurements meet “" + constraints + "”"
		text = joinNonEmpty(", but only ", text, strings.Join(windows, ", or "))
		return text + ". It starts and ends once that has been so, or not, for " + formatDuration(level.Hold)
	case timing.Trigger == calendar.ByWindow:
		return strings.Join(windows, "; and ")
	case timing.Trigger == calendar.OnCall:
		return "on call: whenever the Provider switches the service to it"
	case len(service.Levels) == 1:
		return "at all times"
	}
	return "whenever no other level does"
}

// describeWindow returns a window's days, hours and dates.
func describeWindow(w calendar.Window, contractZone calendar.Zone) string {
	text := formatDays(w.Days) + describeHours(w, contractZone)
	if !w.StartDate.IsZero() {
		text += ", not before " + formatDate(w.StartDate)
	}
	if !w.EndDate.IsZero() {
		text += ", not after " + formatDate(w.EndDate)
	}
	return text
}

// describeHours returns the words that follow a window's days. It names a time zone only if it is not contractZone.
func describeHours(w calendar.Window, contractZone calendar.Zone) string {
	var text string
	switch {
	case w.From == 0 && w.To == calendar.EndOfDay:
		text = ", all day"
	case w.To < w.From:
		text = fmt.Sprintf(", from %s to %s on the next day", w.From, w.To)
	default:
		text = fmt.Sprintf(", from %s to %s", w.From, w.To)
	}
	if w.Zone != contractZone {
		text += " in the time zone " + w.Zone.String()
	}
	return text
}

// addScheduleRules adds the general rules that a schedule needs, such as which of two levels takes precedence.
func (s *Section) addScheduleRules(schedule calendar.Schedule) {
	counts := map[calendar.Trigger]int{}
	for _, timing := range schedule {
		counts[timing.Trigger]++
	}
	if counts[calendar.ByWindow] > 1 {
		s.addClause("Where the hours of two levels overlap, the one that is written later applies.")
	}
	if counts[calendar.ByConstraint]+counts[calendar.OnCall] > 0 {
		s.addClause("While a level on call or with a condition applies, it takes the place of any other.")
	}
	if counts[calendar.ByConstraint] > 0 {
		s.addClause("In a condition, bandwidth is in bytes per second, throughput in requests per second, " +
			"times in seconds, and rates of errors and availability from 0 to 1.")
	}
	if counts[calendar.ByDefault] == 0 {
		s.addClause("When none of these levels applies, nothing is guaranteed or limited.")
	}
}

// describePromises returns a list item for each guarantee and limit of a level, or nil if it has none.
func describePromises(level *model.Level, kind model.Kind) []string {
	var items []string
	addf := func(format string, args ...any) { items = append(items, fmt.Sprintf(format, args...)) }
	if g := level.Bandwidth; g.Given() {
		addf("A bandwidth of %s is guaranteed. %s", formatBandwidth(g.Value), describeAvailability(g.Availability))
	}
	if maximum := level.MaximumBandwidth; maximum.Given() {
		addf("The bandwidth is limited to %s.", formatBandwidth(maximum.Value))
	}
	if g := level.Throughput; g.Given() {
		addf("A rate of %s is guaranteed. %s", formatThroughput(g.Value), describeAvailability(g.Availability))
	}
	if maximum := level.MaximumThroughput; maximum.Given() {
		addf("The rate is limited to %s.", formatThroughput(maximum.Value))
	}
	if maximum := level.MaximumServiceTime; maximum.Given() {
		addf("Once a request is being served, it takes at most %s.", formatDuration(maximum.Value))
	}
	if level.Surge != nil {
		items = append(items, describeSurge(level.Surge)...)
	}
	if perStream := level.StreamBandwidth; perStream.Given() {
		streams := spelling.Count(level.Streams(), "stream")
		addf("Up to %s can play at once, each at %s.", streams, formatBandwidth(perStream.Value))
	}
	if stall := level.LongestStall; stall.Given() {
		addf("No stream goes without data for more than %s.", formatDuration(stall.Value))
	}
	if size := level.Storage; size.Given() {
		stored := "The hosted data"
		if kind == model.Backup {
			stored = "Each backup"
		}
		addf("%s may take up to %s of storage.", stored, size.Value)
	}
	return items
}

// describeAvailability returns the sentence that says when a guarantee counts as broken.
func describeAvailability(a model.Availability) string {
	samples := "samples of " + formatDuration(a.SampleInterval.Value)
	if a.SampleCount > 0 {
		samples = spelling.Count(a.SampleCount, "sample")
	}
	return fmt.Sprintf("The guarantee is broken if, over any %s, the average score of its %s is below %s.",
		formatDuration(a.RunningInterval), samples, a.Limit.Percent())
}

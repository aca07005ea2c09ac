package render

import (
	"fmt"
	"slices"
	"strings"

	"example.com/esla/internal/base/address"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

var kindNames = map[model.Kind]string{model.HTTP: "web site", model.FTP: "FTP site", model.Audio: "media source", model.Backup: "backup"}

func (a *Agreement) service(service *model.Service, zone calendar.Zone) {
	kind := kindNames[service.Kind]
	s := a.section(fmt.Sprintf("The %s “%s”", kind, service.Name.Value))
	text := "The Provider hosts this " + kind
	if at := service.Address; at.Value.Addr().IsUnspecified() {
		text += fmt.Sprintf(" at port %d of all its addresses", at.Value.Port())
	} else if at.Given() {
		text += fmt.Sprintf(" at the address %s, port %d", at.Value.Addr(), at.Value.Port())
	}
	if len(service.Hosts) > 0 {
		text += ", for " + spelling.Join(model.Values(service.Hosts), "and")
	}
	if service.TLS {
		text += ", encrypted with TLS"
	}
	if ports := address.PortRange(service.PassivePorts); ports.First > 0 {
		text += ", with the data ports " + ports.String()
	}
	if service.Grade.Given() {
		text += ", starting from its grade " + service.Grade.Value
	}
	s.say(fmt.Sprintf("%s. Its priority number is %d.", text, service.Priority))
	if service.Kind == model.Backup {
		s.say(fmt.Sprintf("A backup is made %s. The number of backups that are kept is %d.", every(service.Frequency), service.Depth))
	}
	if service.Benchmark.Given() {
		s.say(fmt.Sprintf("One request counts as %s by the benchmark %s, whose own requests count as 100.", service.Weight, service.Benchmark.Value))
	}
	for i := range service.Levels {
		level := &service.Levels[i]
		text := fmt.Sprintf("The level “%s” applies %s.", level.Name.Value, when(service, i, zone))
		if items := promises(level, service.Kind); items != nil {
			s.say(text+" At this level:", items...)
		} else {
			s.say(text + " Nothing is guaranteed or limited at this level.")
		}
	}
	precedence(s, service.Schedule)
	classes(s, service.Classes)
	if service.Sessions != nil {
		sessions(s, service.Sessions)
	}
	credit(s, service.Credit)
	if len(service.Reports) > 0 {
		s.say("The Provider sends these reports by mail:", reports(service.Reports)...)
	}
}

func when(service *model.Service, level int, zone calendar.Zone) string {
	timing := service.Schedule[level]
	var windows []string
	for _, w := range timing.Windows {
		windows = append(windows, window(w, zone))
	}
	switch {
	case timing.Trigger == calendar.ByConstraint:
		text := "while the service's measurements meet “" + strings.Join(model.Values(service.Levels[level].Constraints), "” and also “") + "”"
		return joinGiven(", but only ", text, strings.Join(windows, ", or ")) + ". It starts and ends once that has been so, or not, for " + length(service.Levels[level].Hold)
	case timing.Trigger == calendar.ByWindow:
		return strings.Join(windows, "; and ")
	case timing.Trigger == calendar.OnCall:
		return "on call: whenever the Provider switches the service to it"
	case len(service.Levels) == 1:
		return "at all times"
	}
	return "whenever no other level does"
}

func window(w calendar.Window, zone calendar.Zone) string {
	text := days(w.Days)
	switch {
	case w.From == 0 && w.To == calendar.EndOfDay:
		text += ", all day"
	case w.To < w.From:
		text += fmt.Sprintf(", from %s to %s on the next day", w.From, w.To)
	default:
		text += fmt.Sprintf(", from %s to %s", w.From, w.To)
	}
	if w.Zone != zone {
		text += " in the time zone " + w.Zone.String()
	}
	if !w.StartDate.IsZero() {
		text += ", not before " + date(w.StartDate)
	}
	if !w.EndDate.IsZero() {
		text += ", not after " + date(w.EndDate)
	}
	return text
}

func precedence(s *Section, schedule calendar.Schedule) {
	count := func(trigger calendar.Trigger) int {
		return len(slices.DeleteFunc(slices.Clone(schedule), func(t calendar.Timing) bool { return t.Trigger != trigger }))
	}
	if count(calendar.ByWindow) > 1 {
		s.say("Where the hours of two levels overlap, the one that is written later applies.")
	}
	if count(calendar.ByConstraint)+count(calendar.OnCall) > 0 {
		s.say("While a level on call or with a condition applies, it takes the place of any other.")
	}
	if count(calendar.ByConstraint) > 0 {
		s.say("In a condition, bandwidth is in bytes per second, throughput in requests per second, times in seconds, and rates of errors and availability from 0 to 1.")
	}
	if count(calendar.ByDefault) == 0 {
		s.say("When none of these levels applies, nothing is guaranteed or limited.")
	}
}

func promises(level *model.Level, kind model.Kind) (items []string) {
	if g := level.Bandwidth; g.Given() {
		items = append(items, fmt.Sprintf("A bandwidth of %s is guaranteed. %s", bandwidth(g.Value), judged(g.Availability)))
	}
	if maximum := level.MaximumBandwidth; maximum.Given() {
		items = append(items, fmt.Sprintf("The bandwidth is limited to %s.", bandwidth(maximum.Value)))
	}
	if g := level.Throughput; g.Given() {
		items = append(items, fmt.Sprintf("A rate of %s is guaranteed. %s", requests(g.Value), judged(g.Availability)))
	}
	if maximum := level.MaximumThroughput; maximum.Given() {
		items = append(items, fmt.Sprintf("The rate is limited to %s.", requests(maximum.Value)))
	}
	if longest := level.MaximumServiceTime; longest.Given() {
		items = append(items, fmt.Sprintf("Once a request is being served, it takes at most %s.", length(longest.Value)))
	}
	if level.Surge != nil {
		items = append(items, surge(level.Surge)...)
	}
	if each := level.StreamBandwidth; each.Given() {
		items = append(items, fmt.Sprintf("Up to %s can play at once, each at %s.", spelling.Count(level.Streams(), "stream"), bandwidth(each.Value)))
	}
	if stall := level.LongestStall; stall.Given() {
		items = append(items, fmt.Sprintf("No stream goes without data for more than %s.", length(stall.Value)))
	}
	if size := level.Storage; size.Given() && kind == model.Backup {
		items = append(items, fmt.Sprintf("Each backup may take up to %s of storage.", size.Value))
	} else if size.Given() {
		items = append(items, fmt.Sprintf("The hosted data may take up to %s of storage.", size.Value))
	}
	return items
}

func judged(a model.Availability) string {
	samples := "samples of " + length(a.SampleInterval.Value)
	if a.SampleCount > 0 {
		samples = spelling.Count(a.SampleCount, "sample")
	}
	return fmt.Sprintf("The guarantee is broken if, over any %s, the average score of its %s is below %s.", length(a.RunningInterval), samples, a.Limit.Percent())
}

func bandwidth(b quantity.Bandwidth) string { return b.Bits() + " (" + b.String() + ")" }

func reports(all []model.Report) (items []string) {
	for _, r := range all {
		switch r.Kind {
		case model.Emergency:
			items = append(items, fmt.Sprintf("To %s, when a promise is broken, and at most once %s.", r.Recipient, every(r.Interval)))
		case model.Modification:
			items = append(items, fmt.Sprintf("To %s, whenever another level takes over.", r.Recipient))
		default:
			items = append(items, fmt.Sprintf("To %s, the average use, %s.", r.Recipient, every(r.Interval)))
		}
	}
	return items
}

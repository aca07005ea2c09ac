package model

import (
	"time"

	"example.com/esla/model/calendar"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

// MonthlyUptime is a service's promise of uptime over each billing month.
type MonthlyUptime struct {
	clause.Uptime
	At, TargetAt schema.Position
	// TiersAt has the position of each of Tiers.
	TiersAt []schema.Position
	// StepsAt and ProRataAt are zero if there is no such credit.
	StepsAt, ProRataAt schema.Position
	// OtherMeasures has an entry for each stated setting that belongs to another Measure, and so has no effect. Its
	// value is the measure that would use the setting.
	OtherMeasures []Stated[clause.Measure]
}

// HasCredit reports whether a month that misses the target earns a credit.
func (u *MonthlyUptime) HasCredit() bool { return len(u.Tiers) > 0 || u.Steps != nil || u.ProRata > 0 }

// AllowedIn30Days returns the downtime that the target allows in a month of 30 days, as an example for a reader.
func (u *MonthlyUptime) AllowedIn30Days() time.Duration {
	const billionth = 30 * 24 * time.Hour / time.Duration(quantity.One)
	return billionth * time.Duration(quantity.One-u.Target)
}

// Maintenance is a window in which downtime does not count, and a service's other promises are suspended.
type Maintenance struct {
	calendar.Window
	At schema.Position
	// DaysStated says that the document names days of the week. Without them, the window's Days are every day.
	DaysStated bool
}

// MaintenanceWindows returns the service's maintenance windows without their positions, or nil if it has none.
func (s *Service) MaintenanceWindows() []calendar.Window {
	var windows []calendar.Window
	for _, m := range s.Maintenance {
		windows = append(windows, m.Window)
	}
	return windows
}

func decodeMonthlyUptime(node *schema.Node) *MonthlyUptime {
	if faulty(node) {
		return nil
	}
	u := clause.Uptime{
		Target:             fraction(node.Attribute("Target")),
		Measure:            clause.Measure(text(node.Attribute("Measure")).Value),
		ShortestOutage:     seconds(node.Attribute("ShortestOutage")),
		ExcludeMaintenance: text(node.Attribute("InMaintenance")).Value == "excluded",
		Tiers:              each(node, "Tier", decodeTier),
		Steps:              decodeSteps(node.Child("Steps")),
		ProRata:            read(node.Child("ProRata").Attribute("Times"), quantity.ParseRatio).Value,
		Cap:                fraction(node.Attribute("Cap")),
		Floor:              read(node.Attribute("Floor"), quantity.ParsePrice).Value,
	}
	switch u.Measure {
	case clause.ByErrorRate:
		u.Interval = seconds(node.Attribute("ErrorInterval"))
	case clause.ByBadMinutes:
		u.MinimumRequests = int64(count(node.Attribute("MinimumRequests")).Value)
		u.ErrorShare = fraction(node.Attribute("ErrorShare"))
	}
	return &MonthlyUptime{
		Uptime:        u,
		At:            node.At,
		TargetAt:      position(node.Attribute("Target")),
		TiersAt:       each(node, "Tier", position),
		StepsAt:       position(node.Child("Steps")),
		ProRataAt:     position(node.Child("ProRata")),
		OtherMeasures: settingsOfOtherMeasures(node, u.Measure),
	}
}

func settingsOfOtherMeasures(uptime *schema.Node, chosen clause.Measure) []Stated[clause.Measure] {
	var settings []Stated[clause.Measure]
	add := func(name string, measure clause.Measure) {
		if node := uptime.Attribute(name); node != nil && !node.Implied && measure != chosen {
			settings = append(settings, Stated[clause.Measure]{Value: measure, At: node.At})
		}
	}
	add("ErrorInterval", clause.ByErrorRate)
	add("MinimumRequests", clause.ByBadMinutes)
	add("ErrorShare", clause.ByBadMinutes)
	return settings
}

func decodeTier(node *schema.Node) clause.Tier {
	return clause.Tier{Below: fraction(node.Attribute("Below")), Credit: fraction(node.Attribute("Credit"))}
}

func decodeSteps(node *schema.Node) *clause.Steps {
	if node == nil {
		return nil
	}
	steps := &clause.Steps{Length: seconds(node.Attribute("Length")), Credit: fraction(node.Attribute("Credit"))}
	if after := node.Attribute("After"); after != nil {
		steps.After = new(seconds(after))
	}
	return steps
}

// decodeMaintenance returns those of a service's maintenance windows that have no fault.
func decodeMaintenance(service *schema.Node, zone calendar.Zone) []Maintenance {
	var windows []Maintenance
	for node := range service.Children("Maintenance") {
		if node.Faulty {
			continue
		}
		window := decodeWindow(node, zone)
		daysStated := window.Days != 0
		if !daysStated {
			window.Days = calendar.EveryDay
		}
		window.StartDate = read(node.Attribute("Date"), calendar.ParseDate).Value
		window.EndDate = window.StartDate
		windows = append(windows, Maintenance{Window: window, At: node.At, DaysStated: daysStated})
	}
	return windows
}

func seconds(node *schema.Node) clause.Seconds { return clause.Seconds(duration(node) / time.Second) }

package model

import (
	"strings"
	"time"

	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

// Level is a service level: a set of guarantees and limits. The service's Schedule says when it is in force.
type Level struct {
	Name Stated[string]
	// WindowsAt has the position of each of the level's windows, in the order of the Schedule.
	WindowsAt   []schema.Position
	Constraints []Stated[string]
	// Hold is how long the constraints must have held, or failed, before the level changes.
	Hold time.Duration

	Bandwidth          Guarantee[quantity.Bandwidth]
	MaximumBandwidth   Stated[quantity.Bandwidth]
	Throughput         Guarantee[quantity.Throughput]
	MaximumThroughput  Stated[quantity.Throughput]
	MaximumServiceTime Stated[time.Duration]
	Storage            Stated[quantity.Size]

	StreamBandwidth Stated[quantity.Bandwidth]
	LongestStall    Stated[time.Duration]
	// Surge is nil if the level has no surge terms.
	Surge *Surge
}

// Streams returns how many streams the level's guaranteed bandwidth carries.
func (l *Level) Streams() int {
	if l.StreamBandwidth.Value == 0 {
		return 0
	}
	return int(l.Bandwidth.Value / l.StreamBandwidth.Value)
}

// Guarantee is a promised amount, with the terms by which it is judged.
type Guarantee[T any] struct {
	Stated[T]
	Availability Availability
}

// Availability says how a guarantee is judged: it is violated when the mean score of the samples in a running interval
// is below Limit.
type Availability struct {
	RunningInterval time.Duration
	// SampleInterval is computed if the document states a count of samples instead.
	SampleInterval Stated[time.Duration]
	// SampleCount is zero if the document states an interval instead.
	SampleCount int
	Limit       quantity.Ratio
}

func decodeLevel(event *schema.Node) Level {
	resources := event.Child("ResourceList")
	return Level{
		Name:               text(event.Attribute("Value")),
		WindowsAt:          each(event, "When", position),
		Constraints:        each(event, "Constraint", text),
		Hold:               duration(event.Attribute("Hold")),
		Bandwidth:          decodeGuarantee(resources.Child("GuaranteedBandwidth"), quantity.ParseBandwidth),
		MaximumBandwidth:   read(resources.Child("MaximumBandwidth"), quantity.ParseBandwidth),
		Throughput:         decodeGuarantee(resources.Child("GuaranteedThroughput"), quantity.ParseThroughput),
		MaximumThroughput:  read(resources.Child("MaximumThroughput"), quantity.ParseThroughput),
		MaximumServiceTime: read(resources.Child("MaximumServiceTime"), quantity.ParseDuration),
		StreamBandwidth:    read(resources.Child("Streams").Attribute("Bandwidth"), quantity.ParseBandwidth),
		LongestStall:       read(resources.Child("Streams").Attribute("LongestStall"), quantity.ParseDuration),
		Surge:              decodeSurge(resources.Child("Surge")),
		Storage:            read(resources.Child("Storage"), quantity.ParseSize),
	}
}

func decodeGuarantee[T any](node *schema.Node, parse func(string) (T, error)) Guarantee[T] {
	terms := node.Child("Availability")
	availability := Availability{
		RunningInterval: duration(terms.Child("RunningInterval")),
		SampleInterval:  read(terms.Child("SampleInterval"), quantity.ParseDuration),
		Limit:           read(terms.Child("Limit"), quantity.ParseFraction).Value,
	}
	if samples := count(terms.Child("SampleCount")); samples.Given() {
		availability.SampleCount = samples.Value
		interval := availability.RunningInterval / time.Duration(samples.Value)
		availability.SampleInterval = Stated[time.Duration]{Value: interval, At: samples.At}
	}
	return Guarantee[T]{Stated: read(node.Child("GuaranteedValue"), parse), Availability: availability}
}

// decodeSchedule returns what puts each level in force, and whether a fault makes that uncertain. Among the levels with
// neither windows nor constraints, the default is the level named Initial, or else the first. The others are on call.
func decodeSchedule(service *schema.Node, zone calendar.Zone) (schedule calendar.Schedule, unknown bool) {
	defaultLevel := calendar.NoLevel
	foundInitial := false
	for event := range service.Children("Event") {
		timing := calendar.Timing{Windows: each(event, "When", func(when *schema.Node) calendar.Window {
			unknown = unknown || when.Faulty
			return decodeWindow(when, zone)
		})}
		// A fault beside the resources may be a window that was not recognised.
		unknown = unknown || event.Faulty && !faulty(event.Child("ResourceList"))
		switch {
		case event.Child("Constraint") != nil:
			timing.Trigger = calendar.ByConstraint
		case len(timing.Windows) > 0:
			timing.Trigger = calendar.ByWindow
		default:
			timing.Trigger = calendar.OnCall
			initial := strings.EqualFold(text(event.Attribute("Value")).Value, "Initial")
			if defaultLevel == calendar.NoLevel || initial && !foundInitial {
				defaultLevel = len(schedule)
				foundInitial = initial
			}
		}
		schedule = append(schedule, timing)
	}
	if defaultLevel != calendar.NoLevel {
		schedule[defaultLevel].Trigger = calendar.ByDefault
	}
	return schedule, unknown
}

func decodeWindow(when *schema.Node, zone calendar.Zone) calendar.Window {
	return calendar.Window{
		Days:      read(when.Attribute("Days"), calendar.ParseDays).Value,
		From:      read(when.Attribute("From"), calendar.ParseClock).Value,
		To:        read(when.Attribute("To"), calendar.ParseClock).Value,
		Zone:      read(when.Attribute("TimeZone"), calendar.ParseZone).Or(zone),
		StartDate: read(when.Attribute("StartDate"), calendar.ParseDate).Value,
		EndDate:   read(when.Attribute("EndDate"), calendar.ParseDate).Value,
	}
}

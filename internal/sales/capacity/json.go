package capacity

import (
	"encoding/json"
	"time"

	"example.com/esla/model/calendar"
	"example.com/esla/validator"
)

// jsonReport is the JSON form of a Report.
type jsonReport struct {
	At     time.Time       `json:"at"`
	Term   calendar.Term   `json:"term"`
	Window calendar.Window `json:"window"`
	Limits []jsonResource  `json:"limits"`
}

// jsonResource is the JSON form of a Resource.
type jsonResource struct {
	Resource validator.Resource `json:"resource"`
	Scope    string             `json:"scope"`
	Name     string             `json:"name,omitempty"`
	Limit    json.Number        `json:"limit"`
	Peak     json.Number        `json:"peak"`
	At       time.Time          `json:"at"`
	Room     json.Number        `json:"room,omitempty"`
	RoomAt   time.Time          `json:"roomAt,omitzero"`
	Week     []jsonPeriod       `json:"week"`
	Year     []jsonPeriod       `json:"year"`
}

// jsonPeriod is one period of a Series.
type jsonPeriod struct {
	From time.Time   `json:"from"`
	Peak json.Number `json:"peak"`
}

// MarshalJSON encodes amounts in the units that a document's bare numbers have, such as bytes per second.
// A room is negative if the query's hours are oversold.
func (r *Report) MarshalJSON() ([]byte, error) {
	out := jsonReport{At: r.From.UTC().Truncate(time.Second), Term: r.Term, Window: r.Window, Limits: []jsonResource{}}
	for _, resource := range r.Limits {
		out.Limits = append(out.Limits, resource.toJSON())
	}
	return json.Marshal(out)
}

func (r Resource) toJSON() jsonResource {
	out := jsonResource{
		Resource: r.Resource,
		Scope:    r.Scope,
		Name:     r.Name,
		Limit:    r.Resource.Number(r.Limit),
		Peak:     r.Resource.Number(r.Peak),
		At:       r.At,
		Week:     r.Week.toJSON(r.Resource),
		Year:     r.Year.toJSON(r.Resource),
	}
	if r.Room != nil {
		out.Room = r.Resource.Number(r.Room.Most)
		out.RoomAt = r.Room.At
	}
	return out
}

func (s Series) toJSON(resource validator.Resource) []jsonPeriod {
	var periods []jsonPeriod
	for i, peak := range s.Peaks {
		periods = append(periods, jsonPeriod{From: s.Starts[i], Peak: resource.Number(peak)})
	}
	return periods
}

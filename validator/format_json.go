package validator

import (
	"bufio"
	"encoding/json"
	"time"

	"example.com/esla/model/calendar"
)

type jsonReport struct {
	Valid    bool           `json:"valid"`
	Capacity []jsonCapacity `json:"capacity"`
	Findings []jsonFinding  `json:"findings"`
	Alone    []string       `json:"alone,omitempty"`
}

type jsonCapacity struct {
	Resource Resource    `json:"resource"`
	Scope    string      `json:"scope"`
	Name     string      `json:"name,omitempty"`
	Site     string      `json:"site"`
	Limit    json.Number `json:"limit"`
	Peak     json.Number `json:"peak"`
	Partial  bool        `json:"partial,omitempty"`
	At       time.Time   `json:"at"`
	Levels   []jsonLevel `json:"levels"`
}

type jsonLevel struct {
	Amount   json.Number      `json:"amount"`
	Contract string           `json:"contract"`
	Service  string           `json:"service"`
	Level    string           `json:"level"`
	Trigger  calendar.Trigger `json:"trigger"`
	File     string           `json:"file"`
	Line     int              `json:"line"`
}

type jsonFinding struct {
	Rule     string   `json:"rule"`
	Severity Severity `json:"severity"`
	File     string   `json:"file"`
	Line     int      `json:"line"`
	Column   int      `json:"column"`
	Message  string   `json:"message"`
	Details  []string `json:"details,omitempty"`
	Fix      string   `json:"fix,omitempty"`
}

func writeJSON(w *bufio.Writer, r *Report) error { return jsonEncoder(w).Encode(r.forJSON()) }

// MarshalJSON gives the report in the json format.
func (r *Report) MarshalJSON() ([]byte, error) { return json.Marshal(r.forJSON()) }

func (r *Report) forJSON() jsonReport {
	out := jsonReport{Valid: r.Valid(), Capacity: []jsonCapacity{}, Findings: []jsonFinding{}, Alone: r.Alone}
	for _, c := range r.Capacity {
		levels := make([]jsonLevel, len(c.Levels))
		for i, l := range c.Levels {
			levels[i] = jsonLevel{c.Resource.Number(l.Amount), l.Contract, l.Service, l.Level, l.Trigger, l.At.File, l.At.Line}
		}
		out.Capacity = append(out.Capacity,
			jsonCapacity{c.Resource, c.Scope, c.Name, c.Site, c.Resource.Number(c.Limit), c.Resource.Number(c.Peak), c.Partial, c.At, levels})
	}
	for _, f := range r.Findings {
		out.Findings = append(out.Findings, jsonFinding{f.Rule, f.Severity, f.At.File, f.At.Line, f.At.Column, f.Message, f.Details, f.Fix})
	}
	return out
}

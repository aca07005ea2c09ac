package validator

import (
	"bufio"
	"encoding/json"
	"time"

	"example.com/esla/model/calendar"
)

// jsonReport is the json format of a Report. Its keys, and those of the types within it, are stable.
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

// MarshalJSON returns the report in the json format.
func (r *Report) MarshalJSON() ([]byte, error) { return json.Marshal(r.forJSON()) }

func (r *Report) forJSON() jsonReport {
	out := jsonReport{Valid: r.Valid(), Capacity: []jsonCapacity{}, Findings: []jsonFinding{}, Alone: r.Alone}
	for _, c := range r.Capacity {
		out.Capacity = append(out.Capacity, c.forJSON())
	}
	for _, f := range r.Findings {
		out.Findings = append(out.Findings, jsonFinding{
			Rule:     f.Rule,
			Severity: f.Severity,
			File:     f.At.File,
			Line:     f.At.Line,
			Column:   f.At.Column,
			Message:  f.Message,
			Details:  f.Details,
			Fix:      f.Fix,
		})
	}
	return out
}

func (c *Capacity) forJSON() jsonCapacity {
	levels := make([]jsonLevel, len(c.Levels))
	for i, share := range c.Levels {
		levels[i] = jsonLevel{
			Amount:   c.Resource.Number(share.Amount),
			Contract: share.Contract,
			Service:  share.Service,
			Level:    share.Level,
			Trigger:  share.Trigger,
			File:     share.At.File,
			Line:     share.At.Line,
		}
	}
	return jsonCapacity{
		Resource: c.Resource,
		Scope:    c.Scope,
		Name:     c.Name,
		Site:     c.Site,
		Limit:    c.Resource.Number(c.Limit),
		Peak:     c.Resource.Number(c.Peak),
		Partial:  c.Partial,
		At:       c.At,
		Levels:   levels,
	}
}

package publish

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/terminal"
	"example.com/esla/validator"
)

// Where says which dispatchers and pools the contract is on.
func (o *Outcome) Where() string {
	text := "dispatcher " + spelling.Join(o.Site.Dispatchers(o.Contract), "and")
	if pools := o.pools(); len(o.Site.Farm.Pools) > 1 {
		var routes []string
		for _, service := range o.Contract.Services {
			routes = append(routes, service.Name.Value+" in pool "+pools[service.Name.Value])
		}
		text += ", with " + spelling.Join(routes, "and")
	}
	return text
}

func (o *Outcome) pools() map[string]string {
	pools := map[string]string{}
	for i := range o.Contract.Services {
		if pool := o.Site.Pool(o.Contract, &o.Contract.Services[i]); pool != nil {
			pools[o.Contract.Services[i].Name.Value] = pool.Name.Value
		}
	}
	return pools
}

// String gives the verdict of Publish, to follow the report.
func (o *Outcome) String() string {
	var lines []string
	switch {
	case !o.Report.Valid():
		lines = o.refusal()
	case o.Already:
		lines = []string{fmt.Sprintf("%s is published already, on %s", o.File, o.Where())}
	case !o.written:
		lines = []string{fmt.Sprintf("%s can be published on %s", o.File, o.Where())}
	default:
		lines = []string{fmt.Sprintf("published %s on %s", o.File, o.Where())}
		if o.Replaced != "" {
			lines = append(lines, "it replaces "+o.Replaced+", which stays on disk")
		}
	}
	for i := range lines {
		lines[i] = terminal.Printable(lines[i]) + "\n"
	}
	return strings.Join(lines, "")
}

func (o *Outcome) refusal() []string {
	lines := []string{"not published, and nothing was changed"}
	if o.Already {
		lines = []string{o.File + " is published already, and the site is not valid"}
	} else if old := o.namesake(); old != nil && startsTooLate(o.Contract, old, o.from) {
		lines = append(lines, "  "+renewalAdvice)
	} else if old != nil {
		lines = append(lines, "  if this is a new version of a published contract, use --replace")
	}
	if len(o.Over) == 0 {
		return lines
	}
	var additions []string
	for _, c := range o.Over {
		additions = append(additions, fmt.Sprintf("%s of %s to %s", c.Format(c.Peak-c.Limit), c.Resource, c.Holder()))
	}
	lines = append(lines, "  add "+spelling.Join(additions, "and"))
	if o.Fits == nil {
		return append(lines, "  the site is oversold at hours when this contract takes nothing")
	}
	if len(o.Site.Farm.Dispatchers) > 1 && !slices.ContainsFunc(o.Over, func(c validator.Capacity) bool { return c.Scope != "dispatcher" }) {
		lines = append(lines, "  or spread the contract, with --dispatcher once for each of several")
	}
	lines = append(lines, "  or lower the contract at these levels:")
	for _, f := range o.Fits {
		lines = append(lines, fmt.Sprintf("    %s, %s (line %d) has %s; %s", f.Service, f.Level, f.At.Line, f.Limit.Format(f.Asked), f.Advice()))
	}
	return lines
}

type jsonOutcome struct {
	Published   bool              `json:"published"`
	Valid       bool              `json:"valid"`
	Already     bool              `json:"already,omitempty"`
	File        string            `json:"file"`
	Replaced    string            `json:"replaced,omitempty"`
	Dispatchers []string          `json:"dispatchers,omitempty"`
	Pools       map[string]string `json:"pools,omitempty"`
	Add         []jsonAddition    `json:"add,omitempty"`
	Lower       []jsonFit         `json:"lower,omitempty"`
	Report      *validator.Report `json:"report"`
}

type jsonAddition struct {
	Resource validator.Resource `json:"resource"`
	Scope    string             `json:"scope"`
	Name     string             `json:"name,omitempty"`
	Amount   json.Number        `json:"amount"`
	At       time.Time          `json:"at"`
}

type jsonFit struct {
	Service  string             `json:"service"`
	Level    string             `json:"level"`
	Line     int                `json:"line"`
	Resource validator.Resource `json:"resource"`
	Asked    json.Number        `json:"asked"`
	// Most is left out if lowering this level alone is not enough.
	Most json.Number `json:"most,omitempty"`
	// Together is what the whole contract has at the peak.
	Together json.Number `json:"together"`
}

// MarshalJSON gives the verdict of Publish, with the report inside.
func (o *Outcome) MarshalJSON() ([]byte, error) {
	out := jsonOutcome{Published: o.written || o.Already, Valid: o.Report.Valid(),
		Already: o.Already, File: o.File, Replaced: o.Replaced, Report: o.Report}
	if o.Contract != nil {
		out.Dispatchers = o.Site.Dispatchers(o.Contract)
		out.Pools = o.pools()
	}
	for _, c := range o.Over {
		out.Add = append(out.Add, jsonAddition{c.Resource, c.Scope, c.Name, c.Resource.Number(c.Peak - c.Limit), c.At})
	}
	for _, f := range o.Fits {
		fit := jsonFit{Service: f.Service, Level: f.Level, Line: f.At.Line, Resource: f.Limit.Resource, Asked: f.Limit.Resource.Number(f.Asked)}
		fit.Together = f.Limit.Resource.Number(f.Together)
		if f.Most >= 0 {
			fit.Most = f.Limit.Resource.Number(f.Most)
		}
		out.Lower = append(out.Lower, fit)
	}
	return json.Marshal(out)
}

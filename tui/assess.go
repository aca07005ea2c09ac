package tui

import (
	"bytes"
	"time"

	tea "charm.land/bubbletea/v2"

	"example.com/esla/internal/sales/capacity"
	"example.com/esla/internal/sales/publish"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/schema"
	"example.com/esla/validator"
)

// assessment is what the rest of esla makes of one version of the draft.
type assessment struct {
	file    string
	content []byte

	site     *model.Site
	findings []validator.Finding
	valid    bool
	// trouble is why the site could not be taken into account.
	trouble error
	// dryRun is nil but for a contract in a site.
	dryRun   *publish.Outcome
	contract *model.Contract
	over     []validator.Capacity
	gauge    *gauge
	price    *quote.Quote
	unpriced error
}

// gauge is the farm's bandwidth with the draft in it.
type gauge struct {
	validator.Capacity
	// own is the draft's part of the peak.
	own  int64
	zone calendar.Zone
	// week has each hour of seven days around the peak, and others the same without the draft.
	first        calendar.Date
	week, others []int64
}

func (v *assessment) published() bool { return v.dryRun != nil && v.dryRun.Already }

func (e *editor) current() bool {
	return e.assessment != nil && e.assessment.file == e.File && bytes.Equal(e.assessment.content, e.draft.Content())
}

// assessLater has the draft assessed off the keyboard's path, one version at a
// time, so that typing keeps its pace in a large site.
func (e *editor) assessLater() tea.Cmd {
	if e.assessing || e.current() {
		return nil
	}
	e.assessing = true
	options := e.Options
	content := e.draft.Content()
	fresh := e.draft.Fresh
	cache := e.cache
	return func() tea.Msg { return assess(options, content, fresh, cache) }
}

// assessNow is for a decision that must not rest on an old assessment.
func (e *editor) assessNow() { e.receive(assess(e.Options, e.draft.Content(), e.draft.Fresh, e.cache)) }

func (e *editor) receive(v *assessment) {
	e.assessment = v
	if e.current() {
		e.diagnostics = e.diagnosticsFor(v)
		e.rebuild()
	}
}

func assess(o Options, content []byte, fresh bool, cache *model.Cache) *assessment {
	v := &assessment{file: o.File, content: content}
	var report *validator.Report
	switch {
	case o.Site == "":
	case o.Kind == schema.Contract:
		v.dryRun, v.trouble = try(o.request(content), fresh, cache)
		if v.trouble == nil {
			v.site = v.dryRun.Site
			report = v.dryRun.Report
			v.contract = v.dryRun.Contract
		}
	default:
		v.site, v.trouble = cache.Load(o.siteFiles().With(o.File, content))
	}
	if v.site == nil {
		v.site, _ = cache.Load(model.Files{Others: []string{o.File}}.With(o.File, content)) // it opens no file
		v.contract = v.site.Contract(o.File)
	}
	if report == nil {
		report = validator.Validate(v.site, o.From)
	}
	v.findings = report.Findings
	v.valid = report.Valid()
	v.over = report.Oversold()
	if len(report.Capacity) > 0 {
		v.gauge = measure(v.site, v.contract, o.From)
	}
	if v.contract != nil {
		v.price, v.unpriced = quote.Of(v.contract, v.site.Farm, o.From, calendar.Date{}, calendar.Date{})
	}
	return v
}

// try counts a copy of a published contract in that one's place. A fresh draft with its name is only a mistake.
func try(r publish.Request, fresh bool, cache *model.Cache) (*publish.Outcome, error) {
	outcome, err := publish.Try(r, cache)
	r.Replace = err == nil && !fresh && outcome.Revises()
	if r.Replace {
		if revised, err := publish.Try(r, cache); err == nil {
			return revised, nil
		}
	}
	return outcome, err
}

func (o Options) request(content []byte) publish.Request {
	return publish.Request{Site: o.Site, File: o.File, Content: content, From: o.From}
}

// siteFiles has the document in the place of the site's own of its kind.
func (o Options) siteFiles() model.Files {
	files := model.SiteFiles(o.Site)
	switch o.Kind {
	case schema.Farm:
		files.Farm = o.File
	case schema.Layout:
		files.Layout = o.File
	case schema.House:
		files.House = o.File
	case schema.Workload:
		files.Workload = o.File
	}
	return files
}

func measure(site *model.Site, contract *model.Contract, from time.Time) *gauge {
	limits := validator.Limits(site)
	if len(limits) == 0 || limits[0].Scope != "farm" || limits[0].Resource != validator.Bandwidth {
		return nil
	}
	g := &gauge{Capacity: limits[0].Measure(from)}
	if contract != nil {
		g.zone = contract.Term.Zone
	}
	// The week runs from the Monday before the peak, or from today if that is later.
	g.first = calendar.DateOf(g.At, g.zone).Add(0, -(int(g.zone.In(g.At).Weekday())+6)%7)
	if today := calendar.DateOf(from, g.zone); g.first.Before(today) {
		g.first = today
	}
	hours := capacity.Hours(g.first, g.zone)
	g.week = limits[0].Peaks(hours, nil)
	g.others = limits[0].Peaks(hours, contract)
	g.own = g.Peak - limits[0].Peaks([]time.Time{g.At, g.At.Add(time.Second)}, contract)[0]
	return g
}

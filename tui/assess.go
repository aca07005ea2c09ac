package tui

import (
	"bytes"
	"strings"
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

// assessment is the result of validating and pricing one version of the draft, in its site if it has one.
type assessment struct {
	// file and content identify the version that was assessed.
	file    string
	content []byte

	site     *model.Site
	findings []validator.Finding
	valid    bool
	// siteErr is set if the site could not be loaded. The document is then validated alone.
	siteErr error
	// dryRun is what publishing would do. It is nil unless the draft is a contract in a site.
	dryRun *publish.Outcome
	// contract is nil if the draft is another kind of document.
	contract *model.Contract
	// final and finalContent are the contract and its text as the customer gets them: with the price that publishing
	// would write, if the contract is still to be published.
	final        *model.Contract
	finalContent []byte
	// oversold lists the limits that the site's guarantees exceed.
	oversold []validator.Capacity
	// usage is nil if there is no farm bandwidth to compare with.
	usage *bandwidthUsage
	// price is that of final. It is nil if the draft is not a contract, or if priceErr is set.
	price    *quote.Quote
	priceErr error
}

// bandwidthUsage is how much of the farm's bandwidth is guaranteed to contracts, with the draft included.
type bandwidthUsage struct {
	validator.Capacity
	// draftShare is the draft's contribution to the peak.
	draftShare int64
	zone       calendar.Zone
	// firstDay is the start of the seven days that are charted, which contain the peak.
	firstDay calendar.Date
	// hourly has the highest total in each hour of those days. hourlyWithoutDraft leaves the draft out.
	hourly, hourlyWithoutDraft []int64
}

// published reports whether the draft is a contract that the site's layout already lists.
func (a *assessment) published() bool { return a.dryRun != nil && a.dryRun.AlreadyPublished }

// replaces returns the file of the published contract that publishing the draft would replace, or "".
func (a *assessment) replaces() string {
	if a.dryRun == nil {
		return ""
	}
	return a.dryRun.Replaced
}

// amount formats money in the currency of the draft's price, which must not be nil.
func (a *assessment) amount(money quote.Money) string {
	return strings.TrimSpace(a.price.Currency + " " + money.String())
}

// quotedPeriod says which time the total of the draft's price is for. The price must not be nil.
func (a *assessment) quotedPeriod() string {
	period := a.price.Period
	first := a.final.FirstTerm()
	switch {
	case period.WholeTerm:
		return "for the term"
	case period.First == first.Start && period.Last == first.End:
		return "for the first term"
	case period.Last == period.First.Add(12, -1):
		return "for a year"
	}
	return "until " + period.Last.String()
}

func (e *editor) assessmentIsCurrent() bool {
	return e.assessment != nil && e.assessment.file == e.File && bytes.Equal(e.assessment.content, e.draft.Content())
}

// assessInBackground returns a command that assesses the draft outside the event loop, so that typing stays fast in a
// large site. It returns nil if the assessment is current, or if one is already running.
func (e *editor) assessInBackground() tea.Cmd {
	if e.assessing || e.assessmentIsCurrent() {
		return nil
	}
	e.assessing = true
	options := e.Options
	content := e.draft.Content()
	isNew := e.draft.IsNew
	cache := e.cache
	return func() tea.Msg { return assess(options, content, isNew, cache) }
}

// assessNow assesses the draft and waits for the result. It is for decisions that must not use a stale assessment.
func (e *editor) assessNow() {
	e.setAssessment(assess(e.Options, e.draft.Content(), e.draft.IsNew, e.cache))
}

// setAssessment stores an assessment. It updates the diagnostics only if the draft has not changed in the meantime,
// because the findings' positions would no longer match.
func (e *editor) setAssessment(a *assessment) {
	e.assessment = a
	if e.assessmentIsCurrent() {
		e.diagnostics = e.diagnosticsFor(a)
		e.refresh()
	}
}

// assess validates and prices a document's content. It writes no file.
func assess(o Options, content []byte, isNew bool, cache *model.Cache) *assessment {
	a := &assessment{file: o.File, content: content}
	var report *validator.Report
	if o.Site != "" && o.Kind == schema.Contract {
		a.dryRun, a.siteErr = dryRunPublish(o.publishRequest(content), isNew, cache)
		if a.siteErr == nil {
			a.site = a.dryRun.Site
			a.contract = a.dryRun.Contract
			report = a.dryRun.Report
		}
	} else if o.Site != "" {
		a.site, a.siteErr = cache.Load(o.siteFiles().With(o.File, content))
	}
	if a.site == nil {
		a.site = loadAlone(o.File, content, cache)
		a.contract = a.site.Contract(o.File)
	}
	if report == nil {
		report = validator.Validate(a.site, o.From)
	}
	a.findings = report.Findings
	a.valid = report.Valid()
	a.oversold = report.Oversold()
	if len(report.Capacity) > 0 {
		a.usage = measureBandwidth(a.site, a.contract, o.From)
	}
	a.final = a.contract
	a.finalContent = content
	if a.publishingChangesText() {
		a.finalContent = a.dryRun.Content
		a.final = loadAlone(o.File, a.finalContent, &model.Cache{}).Contract(o.File)
	}
	if a.final != nil {
		a.price, a.priceErr = quote.Of(a.final, a.site.Farm, o.From, calendar.Date{}, calendar.Date{})
	}
	return a
}

// loadAlone returns a site that has only one document.
func loadAlone(file string, content []byte, cache *model.Cache) *model.Site {
	alone := model.Files{Others: []string{file}}.With(file, content)
	site, _ := cache.Load(alone) // this opens no file, so it cannot fail
	return site
}

// publishingChangesText reports whether the site's copy of the draft has, or will have, a price that the draft lacks.
// The editor only saves a contract that is in the site already, and so writes no price into it.
func (a *assessment) publishingChangesText() bool {
	if a.dryRun == nil || a.published() && model.SameFile(a.dryRun.File, a.file) {
		return false
	}
	return !bytes.Equal(a.dryRun.Content, a.content)
}

// dryRunPublish returns what publishing a contract would do. A copy of a published contract is counted as its
// replacement. A new draft that has a published contract's name is not: the name is just a mistake.
func dryRunPublish(request publish.Request, isNew bool, cache *model.Cache) (*publish.Outcome, error) {
	outcome, err := publish.Try(request, cache)
	if err != nil || isNew || !outcome.CanReplace() {
		return outcome, err
	}
	request.Replace = true
	if replacement, err := publish.Try(request, cache); err == nil {
		return replacement, nil
	}
	return outcome, nil
}

func (o Options) publishRequest(content []byte) publish.Request {
	return publish.Request{Site: o.Site, File: o.File, Content: content, From: o.From}
}

// siteFiles returns the site's files, with the edited document substituted for the site's document of the same kind.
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

// measureBandwidth returns the usage of the farm's bandwidth, or nil if the site has no such limit. The contract is
// the draft, and may be nil.
func measureBandwidth(site *model.Site, contract *model.Contract, from time.Time) *bandwidthUsage {
	limits := validator.Limits(site)
	if len(limits) == 0 || limits[0].Scope != "farm" || limits[0].Resource != validator.Bandwidth {
		return nil
	}
	limit := limits[0]
	usage := &bandwidthUsage{Capacity: limit.Measure(from)}
	if contract != nil {
		usage.zone = contract.Term.Zone
	}
	// The chart starts on the Monday before the peak, or today if that is later.
	daysSinceMonday := (int(usage.zone.In(usage.At).Weekday()) + 6) % 7
	usage.firstDay = calendar.DateOf(usage.At, usage.zone).Add(0, -daysSinceMonday)
	if today := calendar.DateOf(from, usage.zone); usage.firstDay.Before(today) {
		usage.firstDay = today
	}
	hours := capacity.Hours(usage.firstDay, usage.zone)
	usage.hourly = limit.Peaks(hours, nil)
	usage.hourlyWithoutDraft = limit.Peaks(hours, contract)
	peakWithoutDraft := limit.Peaks([]time.Time{usage.At, usage.At.Add(time.Second)}, contract)[0]
	usage.draftShare = usage.Peak - peakWithoutDraft
	return usage
}

package publish

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"example.com/esla/internal/base/safefile"
	"example.com/esla/model"
	"example.com/esla/schema"
	"example.com/esla/validator"
)

// Try returns what publishing would do, and writes nothing. The outcome's Site and Contract are those of the request's
// text, before any price is written in. The cache may be nil.
func Try(r Request, cache *model.Cache) (*Outcome, error) {
	if err := model.RequireSite(r.Site); err != nil {
		return nil, err
	}
	draft := r.File
	if file, content, ok := r.existingCopy(); ok {
		r.File = file
		r.Content = content
	}
	o, err := r.place(cache)
	if err != nil {
		return nil, err
	}
	o.File = r.destination()
	o.Content = r.Content
	o.draft = draft
	o.draftContent = r.Content
	if o.Contract == nil || !o.Report.Valid() {
		return o, nil
	}
	if err := r.choosePrice(o); err != nil {
		return nil, err
	}
	return o, nil
}

// place loads the site with the contract, places the contract if it needs placing, and validates the result.
func (r *Request) place(cache *model.Cache) (*Outcome, error) {
	base := cmp.Or(r.base, &model.Site{Files: model.SiteFiles(r.Site)})
	// Read the layout only once, so that the layout that is checked is the layout that is changed.
	layout, err := base.Content(base.Files.Layout)
	if err != nil {
		return nil, err
	}
	files := base.Files.With(base.Files.Layout, layout).With(r.File, r.Content)
	files.Others = []string{r.File}
	site, err := cache.Load(files)
	if err != nil {
		return nil, err
	}
	contract := site.Contract(r.File)
	published := contract != nil && site.Layout.Dispatchers(contract.File) != nil
	moving := len(r.Dispatchers)+len(r.Pools) > 0
	placeable := contract != nil && site.Farm != nil && site.Layout != nil && !site.Layout.Faulty
	var choices []placement
	if placeable && (!published || moving) {
		choices, err = r.placements(site, contract)
		if err != nil {
			return nil, err
		}
	}
	if choices == nil {
		o := r.validate(site)
		o.AlreadyPublished = published
		if published {
			o.predecessor = contract
		}
		return o, nil
	}
	o, err := r.firstThatFits(files, layout, choices, cache)
	if err != nil {
		return nil, err
	}
	if replaced := o.placement.replaces; replaced != "" {
		o.predecessor = site.Contract(replaced)
	}
	return o, nil
}

// LoadWithDrafts loads a site and places some drafts in it, as publishing them in turn would if there were room.
// A draft that has the name of a published contract replaces that contract. Nothing is written.
func LoadWithDrafts(folder string, drafts []string, from time.Time) (*model.Site, error) {
	site, err := model.LoadSite(folder)
	if err != nil {
		return nil, err
	}
	cache := &model.Cache{}
	for _, file := range drafts {
		content, err := schema.ReadFile(file)
		if err != nil {
			return nil, err
		}
		o, err := tryOrReplace(Request{Site: folder, File: file, Content: content, From: from, base: site}, cache)
		if err != nil {
			return nil, err
		}
		site = o.Site
	}
	return site, nil
}

// tryOrReplace is like Try, but replaces any published contract of the same name.
func tryOrReplace(r Request, cache *model.Cache) (*Outcome, error) {
	o, err := Try(r, cache)
	if err != nil {
		return nil, err
	}
	if !o.CanReplace() {
		return o, nil
	}
	r.Replace = true
	return Try(r, cache)
}

// CanReplace reports whether the contract has the name of another, published contract, and so could replace it.
func (o *Outcome) CanReplace() bool {
	return !o.AlreadyPublished && findSameName(o.Site, o.Contract) != nil
}

// findSameName returns another of the site's contracts with the same name as contract, ignoring case.
// It returns nil if there is none, or if contract is nil.
func findSameName(site *model.Site, contract *model.Contract) *model.Contract {
	if contract == nil {
		return nil
	}
	for _, other := range site.Contracts {
		if other != contract && strings.EqualFold(other.Name.Value, contract.Name.Value) {
			return other
		}
	}
	return nil
}

// firstThatFits returns the outcome of the first placement that oversells no dispatcher, or of the first
// placement if all do. A dispatcher with less room can still fit, if its room is at other hours. The search
// stops once any other kind of limit is exceeded, because no choice of dispatcher can fix that.
func (r *Request) firstThatFits(
	files model.Files, layout []byte, choices []placement, cache *model.Cache,
) (*Outcome, error) {
	var first *Outcome
	for _, choice := range choices {
		choice.layout = layout
		placed, err := cache.Load(files.With(files.Layout, choice.newLayout(r.Site, r.File)))
		if err != nil {
			return nil, err
		}
		o := r.validate(placed)
		o.placement = choice
		if !model.SameFile(choice.replaces, r.File) {
			o.Replaced = choice.replaces
		}
		if !slices.ContainsFunc(o.Exceeded, isDispatcherLimit) {
			return o, nil
		}
		first = cmp.Or(first, o)
		if !o.onlyDispatchersExceeded() {
			break
		}
	}
	return first, nil
}

// onlyDispatchersExceeded reports whether every exceeded limit is a dispatcher's.
func (o *Outcome) onlyDispatchersExceeded() bool {
	return !slices.ContainsFunc(o.Exceeded, func(c validator.Capacity) bool { return !isDispatcherLimit(c) })
}

// validate returns the outcome for a site that has the request's contract in it.
func (r *Request) validate(site *model.Site) *Outcome {
	o := &Outcome{Site: site, Report: validator.Validate(site, r.From), Contract: site.Contract(r.File), from: r.From}
	o.Exceeded = o.Report.Oversold()
	if o.Contract != nil && len(o.Exceeded) > 0 {
		o.Fits = o.findFits()
	}
	return o
}

// inSite reports whether the request's file is within the site's folder.
func (r *Request) inSite() bool { return filepath.IsLocal(relativePath(r.Site, r.File)) }

// existingCopy returns the site's copy of a file from outside the site: a file with the same name, and the same
// content but for the price that publishing added. Publishing the outside file again then refers to that copy.
func (r *Request) existingCopy() (file string, content []byte, ok bool) {
	if r.inSite() {
		return "", nil, false
	}
	file = filepath.Join(r.Site, filepath.Base(r.File))
	content, err := schema.ReadFile(file)
	return file, content, err == nil && isPricedCopy(content, r.Content)
}

// documentName matches a file name that a layout can refer to, and that other tools recognise as a document.
var documentName = regexp.MustCompile(`(?i)^[^\s.\\][^\\]*\.xml$`)

// destination returns the file in which the site is to keep the contract. For a file from outside the site,
// that is an unused name to copy it to.
func (r *Request) destination() string {
	if r.inSite() {
		return r.File
	}
	file := filepath.Join(r.Site, filepath.Base(r.File))
	if name := filepath.Base(file); strings.EqualFold(name, model.HouseName) || !documentName.MatchString(name) {
		file = filepath.Join(r.Site, "contract.xml")
	}
	return safefile.FreeName(file)
}

// relativePath returns a file's path from a folder, or its absolute path if there is no such path.
func relativePath(folder, file string) string {
	folder, _ = filepath.Abs(folder)
	file, _ = filepath.Abs(file)
	path, err := filepath.Rel(folder, file)
	if err != nil {
		return file
	}
	return path
}

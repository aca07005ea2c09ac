// Package publish adds a contract to a site, if the site can carry it.
//
// Try decides everything and writes nothing, so the editor shows, at each
// keystroke, just what Publish would do.
package publish

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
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

// Request asks to publish a contract.
type Request struct {
	// Site is the site's folder, and Content what is in File.
	Site, File string
	Content    []byte
	From       time.Time
	// Dispatchers are to carry it. With none, the one with most room does.
	Dispatchers []string
	// Pools names the pool for a service or, under "", for all the others.
	Pools map[string]string
	// Replace puts it in the place of the site's contract of the same name.
	Replace bool
	// CheckOnly has Publish decide, and change nothing.
	CheckOnly bool

	// earlier is the site with other drafts placed in it.
	earlier *model.Site
}

// Outcome is the site as it would be, with the contract in it.
type Outcome struct {
	Site   *model.Site
	Report *validator.Report
	// Contract is nil if the file cannot be read as one.
	Contract *model.Contract
	// File is where the site keeps the contract, or would.
	File string
	// Already says that the layout named it before.
	Already bool
	// Replaced is the file of the contract whose place it takes, if any.
	Replaced string
	// Over has the limits that are exceeded, and Fits the contract's levels that add to that.
	Over []validator.Capacity
	Fits []Fit

	placement placement
	from      time.Time
	written   bool
}

// Try works out what publishing would do. The cache may be nil.
func Try(r Request, cache *model.Cache) (*Outcome, error) {
	if err := model.RequireSite(r.Site); err != nil {
		return nil, err
	}
	home := r.home()
	around := cmp.Or(r.earlier, &model.Site{Files: model.SiteFiles(r.Site)})
	files := around.Files
	layout, err := around.Content(files.Layout) // once, so that what is checked is what is changed
	if err != nil {
		return nil, err
	}
	files = files.With(files.Layout, layout).With(r.File, r.Content)
	files.Others = []string{r.File}
	site, err := cache.Load(files)
	if err != nil {
		return nil, err
	}
	contract := site.Contract(r.File)
	var choices []placement
	already := contract != nil && site.Layout.Dispatchers(contract.File) != nil
	if moves := len(r.Dispatchers)+len(r.Pools) > 0; contract != nil && (!already || moves) && site.Farm != nil && site.Layout != nil && !site.Layout.Faulty {
		choices, err = r.placements(site, contract)
		if err != nil {
			return nil, err
		}
	}
	if choices == nil {
		o := r.judge(site)
		o.File = home
		o.Already = already
		return o, nil
	}
	o, err := r.firstThatFits(files, layout, choices, cache)
	if err == nil {
		o.File = home
	}
	return o, err
}

// With gives a site with some drafts placed in it, as publishing them in turn
// would if there were room. One with a published contract's name takes its place.
func With(folder string, drafts []string, from time.Time) (*model.Site, error) {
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
		r := Request{Site: folder, File: file, Content: content, From: from, earlier: site}
		o, err := Try(r, cache)
		if err == nil && o.Revises() {
			r.Replace = true
			o, err = Try(r, cache)
		}
		if err != nil {
			return nil, err
		}
		site = o.Site
	}
	return site, nil
}

// Revises reports whether the contract has the name of a published one, and so could replace it.
func (o *Outcome) Revises() bool { return !o.Already && o.namesake() != nil }

// namesake gives another contract of the site with the same name, or nil.
func (o *Outcome) namesake() *model.Contract { return namesake(o.Site, o.Contract) }

func namesake(site *model.Site, contract *model.Contract) *model.Contract {
	for _, other := range site.Contracts {
		if contract != nil && other != contract && strings.EqualFold(other.Name.Value, contract.Name.Value) {
			return other
		}
	}
	return nil
}

// firstThatFits goes on to a dispatcher with less room only if that can help,
// which is when its room is at other hours. If none fits, it gives the first.
func (r *Request) firstThatFits(files model.Files, layout []byte, choices []placement, cache *model.Cache) (*Outcome, error) {
	var first *Outcome
	for _, choice := range choices {
		choice.layout = layout
		placed, err := cache.Load(files.With(files.Layout, choice.write(r.Site, r.File)))
		if err != nil {
			return nil, err
		}
		o := r.judge(placed)
		o.placement = choice
		if !model.SameFile(choice.replaces, r.File) {
			o.Replaced = choice.replaces
		}
		if !slices.ContainsFunc(o.Over, func(c validator.Capacity) bool { return c.Scope == "dispatcher" }) {
			return o, nil
		}
		first = cmp.Or(first, o)
		if slices.ContainsFunc(o.Over, func(c validator.Capacity) bool { return c.Scope != "dispatcher" }) {
			break
		}
	}
	return first, nil
}

func (r *Request) judge(site *model.Site) *Outcome {
	o := &Outcome{Site: site, Report: validator.Validate(site, r.From), Contract: site.Contract(r.File), from: r.From}
	o.Over = o.Report.Oversold()
	if o.Contract != nil && len(o.Over) > 0 {
		o.Fits = o.fits()
	}
	return o
}

// plainName is one that a layout can name, and that other tools take for a document.
var plainName = regexp.MustCompile(`(?i)^[^\s.\\][^\\]*\.xml$`)

// home gives the file in which the site is to keep the contract. One from
// outside is copied in, and if the site has that copy already, it is the one meant.
func (r *Request) home() string {
	if filepath.IsLocal(relative(r.Site, r.File)) {
		return r.File
	}
	home := filepath.Join(r.Site, filepath.Base(r.File))
	if there, err := schema.ReadFile(home); err == nil && bytes.Equal(there, r.Content) {
		r.File = home
		return home
	}
	if name := filepath.Base(home); strings.EqualFold(name, model.HouseName) || !plainName.MatchString(name) {
		home = filepath.Join(r.Site, "contract.xml")
	}
	return safefile.FreeName(home)
}

func relative(folder, file string) string {
	folder, _ = filepath.Abs(folder)
	file, _ = filepath.Abs(file)
	if path, err := filepath.Rel(folder, file); err == nil {
		return path
	}
	return file
}

// Publish adds the contract to the site if the site is then valid, and otherwise
// changes nothing. It holds the site's lock from reading to writing, so that of
// two that race for the last capacity, the second sees the first.
func Publish(r Request) (*Outcome, error) {
	if err := model.RequireSite(r.Site); err != nil {
		return nil, err
	}
	if !r.CheckOnly {
		lock, err := safefile.LockFolder(r.Site)
		if err != nil {
			return nil, err
		}
		defer lock.Release()
	}
	// What is sold from today is sold, whichever day the caller asks about.
	if now := time.Now(); !r.CheckOnly && now.Before(r.From) {
		r.From = now
	}
	o, err := Try(r, nil)
	switch {
	case err != nil || !o.Report.Valid():
		return o, err
	case o.Contract == nil:
		return nil, fmt.Errorf("%s is not a contract", r.File)
	case o.Already:
		return o, nil
	case o.Contract.Term.Ended(r.From):
		return nil, fmt.Errorf("%s ended on %s, so there is nothing to publish", r.File, o.Contract.Term.End)
	case r.CheckOnly:
		return o, nil
	}
	o.written = true
	_, absent := os.Lstat(o.File)
	if absent != nil {
		if err := safefile.Create(o.File, r.Content); err != nil {
			return nil, err
		}
	}
	err = safefile.Replace(o.Site.Files.Layout, o.placement.write(r.Site, o.File))
	if err != nil && absent != nil {
		err = errors.Join(err, os.Remove(o.File))
	}
	return o, err
}

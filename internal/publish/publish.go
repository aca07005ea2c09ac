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
	"slices"
	"time"

	"example.com/esla/internal/safefile"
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
	written   bool
}

// Try works out what publishing would do. The cache may be nil.
func Try(r Request, cache *model.Cache) (*Outcome, error) {
	if err := model.RequireSite(r.Site); err != nil {
		return nil, err
	}
	home := r.home()
	files := model.SiteFiles(r.Site)
	layout, err := schema.ReadFile(files.Layout) // once, so that what is checked is what is changed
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
	if contract != nil && !already && site.Farm != nil && site.Layout != nil && !site.Layout.Faulty {
		if choices, err = r.placements(site, contract); err != nil {
			return nil, err
		}
	}
	if choices == nil {
		o := r.judge(site)
		o.File, o.Already = home, already
		return o, nil
	}
	o, err := r.firstThatFits(files, layout, choices, cache)
	if err == nil {
		o.File = home
	}
	return o, err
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
		o.placement, o.Replaced = choice, choice.replaces
		if !slices.ContainsFunc(o.Over, func(c validator.Capacity) bool { return c.Scope == "dispatcher" }) {
			return o, nil
		}
		if first = cmp.Or(first, o); slices.ContainsFunc(o.Over, func(c validator.Capacity) bool { return c.Scope != "dispatcher" }) {
			break
		}
	}
	return first, nil
}

func (r *Request) judge(site *model.Site) *Outcome {
	o := &Outcome{Site: site, Report: validator.Validate(site, r.From), Contract: site.Contract(r.File)}
	if o.Over = o.Report.Oversold(); o.Contract != nil && len(o.Over) > 0 {
		o.Fits = o.fits(r.From)
	}
	return o
}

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
	if filepath.Base(home) == model.HouseName {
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

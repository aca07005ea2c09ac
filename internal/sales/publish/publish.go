// Package publish adds a contract to a site, if the site can carry it. It chooses the contract's
// dispatchers and pools, and writes its price into its file. When it refuses, it works out what would fit.
//
// Try makes every decision and writes nothing, so the editor can show at each
// keystroke just what Publish would do.
package publish

import (
	"fmt"
	"os"
	"time"

	"example.com/esla/internal/base/safefile"
	"example.com/esla/model"
	"example.com/esla/validator"
)

// Request asks to publish a contract.
type Request struct {
	// Site is the site's folder.
	Site string
	// File is the contract's file, and Content is the text to use for that file.
	File    string
	Content []byte
	// From is the time from which the site must have room.
	From time.Time
	// Dispatchers names the dispatchers to carry the contract. The default is the one with the most room.
	Dispatchers []string
	// Pools maps a service's name to its pool. The key "" stands for all other services.
	Pools map[string]string
	// Replace puts the contract in place of the site's contract of the same name.
	Replace bool
	// CheckOnly makes Publish decide, but change nothing.
	CheckOnly bool

	// base, if not nil, is used in place of the site on disk. It has other drafts placed in it.
	base *model.Site
}

// Outcome is the site as it would be with the contract in it, and the validator's report on that site.
type Outcome struct {
	Site   *model.Site
	Report *validator.Report
	// Contract is nil if the file cannot be read as a contract.
	Contract *model.Contract
	// File is where the site keeps the contract, or would keep it.
	File string
	// Content is the text that File has once the contract is published: the request's, with the price written in.
	Content []byte
	// PriceSource says where the price comes from. It is empty unless the site is valid.
	PriceSource PriceSource
	// AlreadyPublished is true if the contract was published before, and is not being moved.
	AlreadyPublished bool
	// Replaced is the file of the contract that this contract replaces, or "".
	Replaced string
	// Exceeded lists the limits that are oversold.
	Exceeded []validator.Capacity
	// Fits lists the contract's levels that contribute to those limits.
	Fits []Fit

	placement placement
	// predecessor is the published contract that this one replaces, or this one itself if it is published, or nil.
	predecessor *model.Contract
	// draft is the request's file, and draftContent is the text that the price was added to.
	draft        string
	draftContent []byte
	addsPrice    bool
	from         time.Time
	written      bool
}

// Publish adds the contract to the site if the site is then valid, and otherwise changes nothing.
// It holds the site's lock from reading to writing, so when two callers race for the last capacity,
// the second sees the first's contract.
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
		// A real change must fit from today on, even if the caller asks about a later day.
		if now := time.Now(); now.Before(r.From) {
			r.From = now
		}
	}
	cache := &model.Cache{}
	o, err := Try(r, cache)
	if err != nil {
		return nil, err
	}
	switch {
	case !o.Report.Valid():
		return o, nil
	case o.Contract == nil:
		return nil, fmt.Errorf("%s is not a contract", r.File)
	case o.AlreadyPublished && !o.addsPrice:
		return o, nil
	case o.Contract.Term.Ended(r.From):
		return nil, fmt.Errorf("%s ended on %s, so there is nothing to publish", r.File, o.Contract.Term.End)
	}
	if err := o.validatePriced(cache); err != nil {
		return nil, err
	}
	if r.CheckOnly || !o.Report.Valid() {
		return o, nil
	}
	if err := safefile.Apply(o.fileChanges(r.Site)); err != nil {
		return nil, err
	}
	o.written = true
	return o, nil
}

// validatePriced makes the outcome that of the contract with its price written in, which a house model may refuse.
func (o *Outcome) validatePriced(cache *model.Cache) error {
	if !o.addsPrice {
		return nil
	}
	file := o.Contract.File
	site, err := cache.Load(o.Site.Files.With(file, o.Content))
	if err != nil {
		return err
	}
	report := validator.Validate(site, o.from)
	// Unless the price is at fault, the first report stands, because its lines are those of the user's file.
	if !report.Valid() {
		o.Report = report
	}
	o.Site = site
	o.Contract = site.Contract(file)
	return nil
}

// fileChanges lists the writes that publish the contract. The layout is last, so it never names a contract that is
// missing or has no price yet.
func (o *Outcome) fileChanges(folder string) (changes []safefile.Change) {
	if _, err := os.Lstat(o.File); err != nil {
		changes = append(changes, safefile.Change{Name: o.File, New: o.Content})
	} else if o.addsPrice {
		changes = append(changes, safefile.Change{Name: o.File, Old: o.draftContent, New: o.Content})
	}
	if !o.AlreadyPublished {
		layout := o.placement.newLayout(folder, o.File)
		changes = append(changes, safefile.Change{Name: o.Site.Files.Layout, Old: o.placement.layout, New: layout})
	}
	return changes
}

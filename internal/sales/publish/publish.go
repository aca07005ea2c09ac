// Package publish adds a contract to a site, if the site can carry it. It chooses the contract's
// dispatchers and pools, and when it refuses, it works out what would fit.
//
// Try makes every decision and writes nothing, so the editor can show at each
// keystroke just what Publish would do.
package publish

import (
	"errors"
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
	// AlreadyPublished is true if the contract was published before, and is not being moved.
	AlreadyPublished bool
	// Replaced is the file of the contract that this contract replaces, or "".
	Replaced string
	// Exceeded lists the limits that are oversold.
	Exceeded []validator.Capacity
	// Fits lists the contract's levels that contribute to those limits.
	Fits []Fit

	placement placement
	from      time.Time
	written   bool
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
	o, err := Try(r, nil)
	if err != nil {
		return nil, err
	}
	switch {
	case !o.Report.Valid():
		return o, nil
	case o.Contract == nil:
		return nil, fmt.Errorf("%s is not a contract", r.File)
	case o.AlreadyPublished:
		return o, nil
	case o.Contract.Term.Ended(r.From):
		return nil, fmt.Errorf("%s ended on %s, so there is nothing to publish", r.File, o.Contract.Term.End)
	case r.CheckOnly:
		return o, nil
	}
	if err := r.writeFiles(o); err != nil {
		return nil, err
	}
	o.written = true
	return o, nil
}

// writeFiles copies the contract into the site if it is not there, and then replaces the layout.
// If the layout cannot be replaced, writeFiles removes the copy again.
func (r *Request) writeFiles(o *Outcome) error {
	_, err := os.Lstat(o.File)
	needsCopy := err != nil
	if needsCopy {
		if err := safefile.Create(o.File, r.Content); err != nil {
			return err
		}
	}
	err = safefile.Replace(o.Site.Files.Layout, o.placement.newLayout(r.Site, o.File))
	if err != nil && needsCopy {
		return errors.Join(err, os.Remove(o.File))
	}
	return err
}

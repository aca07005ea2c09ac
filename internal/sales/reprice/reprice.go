// Package reprice changes the prices of a site's contracts on purpose: to today's rate card, to a monthly price, or to
// the rate card that the ledger holds for each. It changes all the files or none, and words a notice for each customer.
package reprice

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"example.com/esla/internal/base/safefile"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
	"example.com/esla/schema"
	"example.com/esla/validator"
)

// Request asks for new prices. The new price is today's rate card, unless Monthly or Keep is set.
type Request struct {
	// Site is the site's folder.
	Site string
	// Files names the contracts. If it is empty, the request is for all the site's contracts.
	Files   []string
	Monthly *quantity.Ratio
	// Keep writes into each contract with no price of its own the price that the ledger holds for it.
	Keep bool
	// State is the folder of the ledger, or "".
	State string
	// Notices is the folder in which to write the customers' notices, or "".
	Notices string
	Now     time.Time
	// CheckOnly makes Reprice decide, but change nothing.
	CheckOnly bool
}

// Outcome says what Reprice did. If its Report is not valid, it has no Contracts and nothing was changed.
type Outcome struct {
	// Written is true if any file was changed.
	Written   bool              `json:"written"`
	Contracts []*Contract       `json:"contracts"`
	Report    *validator.Report `json:"report"`
}

// Reprice writes the new prices if the site is valid with them. It holds the site's lock from reading to writing.
func Reprice(r Request) (*Outcome, error) {
	if err := r.check(); err != nil {
		return nil, err
	}
	if !r.CheckOnly {
		lock, err := safefile.LockFolder(r.Site)
		if err != nil {
			return nil, err
		}
		defer lock.Release()
	}
	p, err := newPlanner(r)
	if err != nil {
		return nil, err
	}
	o, err := p.plan()
	if err != nil || r.CheckOnly {
		return o, err
	}
	if err := r.write(o); err != nil {
		return nil, err
	}
	return o, nil
}

func (r *Request) check() error {
	switch {
	case r.Keep && r.Monthly != nil:
		return errors.New("--keep changes no price, so it cannot be used with --monthly")
	case r.Keep && r.State == "":
		return errors.New("--keep takes each price from the ledger: name its folder, with --state or ESLA_STATE")
	}
	return model.RequireSite(r.Site)
}

// write stores the notices and the contracts.
func (r *Request) write(o *Outcome) error {
	var notices, contracts []safefile.Change
	for _, c := range o.Contracts {
		if c.newContent != nil {
			contracts = append(contracts, safefile.Change{Name: c.File, Old: c.oldContent, New: c.newContent})
		}
		if c.Notice != nil && r.Notices != "" {
			c.Notice.File = noticeFile(r.Notices, c.File, notices)
			notices = append(notices, safefile.Change{Name: c.Notice.File, New: []byte(c.Notice.String())})
		}
	}
	if notices != nil {
		if err := os.MkdirAll(r.Notices, 0o777); err != nil {
			return fmt.Errorf("nothing was changed: %w", err)
		}
	}
	// The notices are first, so that no price changes without one if the process is killed.
	if err := safefile.Apply(slices.Concat(notices, contracts)); err != nil {
		return fmt.Errorf("nothing was changed: %w", err)
	}
	o.Written = contracts != nil
	return nil
}

// loadSite loads the request's site with its files, which need not be published.
func (r *Request) loadSite(cache *model.Cache) (*model.Site, error) {
	files := model.SiteFiles(r.Site)
	for _, file := range r.Files {
		content, err := schema.ReadFile(file)
		if err != nil {
			return nil, err
		}
		if kind := schema.Read(file, content, nil).Model; kind != nil && kind != schema.Contract {
			return nil, fmt.Errorf("%s is not a contract", file)
		}
		files.Others = append(files.Others, file)
	}
	return cache.Load(files)
}

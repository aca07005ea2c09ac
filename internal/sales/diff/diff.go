// Package diff reports how two versions of a document differ in meaning, and what
// that does to the price and to the farm's peaks. It ignores formatting, comments,
// the spelling of quantities, and any order that has no meaning.
package diff

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/esla/internal/sales/publish"
	"example.com/esla/model"
	"example.com/esla/schema"
	"example.com/esla/validator"
)

// Version is one of the two documents to compare.
type Version struct {
	File    string
	Content []byte
}

// Diff is the result of a comparison.
type Diff struct {
	Changes []Change
	// Price is nil unless the documents are contracts, and both can be priced.
	Price *PriceChange
	// PriceError says why a contract in a site could not be priced.
	PriceError error
	// Peaks has an entry for each limit that the site has with both versions.
	Peaks []PeakChange
}

// PeakChange holds one limit and its peak, with each version of the document.
type PeakChange struct{ Old, New validator.Capacity }

// Of compares two documents, which must have no structural faults. If site is not "", it is a site's folder,
// and Of also measures the effects of each version in that site, from the time from on.
func Of(before, after Version, site string, from time.Time) (*Diff, error) {
	oldDocument := schema.Read(before.File, before.Content, nil)
	newDocument := schema.Read(after.File, after.Content, nil)
	kind := newDocument.Model
	if oldDocument.Model != kind {
		return nil, fmt.Errorf("%s is a %s and %s is a %s, so they cannot be compared",
			before.File, oldDocument.Model.Noun(), after.File, kind.Noun())
	}
	c := comparer{changes: []Change{}}
	c.compareChildren(kind.Top(), oldDocument.Root, newDocument.Root, nil)
	d := &Diff{Changes: c.changes}
	if site == "" && kind == schema.Contract {
		return d, d.addOwnPrices(before, after, from)
	}
	if site == "" || kind == schema.House || kind == schema.Workload {
		return d, nil
	}
	b := baseline{folder: site, files: model.SiteFiles(site), cache: &model.Cache{}, from: from}
	if err := d.addEffects(b, kind, before, after); err != nil {
		return nil, err
	}
	return d, nil
}

// baseline is the site in which each version is tried, and the time from which its effects count.
type baseline struct {
	folder string
	files  model.Files
	cache  *model.Cache
	from   time.Time
}

// addEffects sets the change in the site's peaks and, for a contract, in its price.
func (d *Diff) addEffects(b baseline, kind *schema.Model, before, after Version) error {
	site, err := b.cache.Load(b.files)
	if err != nil {
		return err
	}
	// If both versions are published, there is no site with one and not the other, so only prices compare.
	oldContract := site.Contract(before.File)
	newContract := site.Contract(after.File)
	if oldContract != nil && newContract != nil && oldContract != newContract {
		d.setPrice(oldContract, newContract, site.Farm, b.from)
		return nil
	}
	switch kind {
	case schema.Farm:
		return d.addFileEffects(b, b.files.Farm, before, after)
	case schema.Layout:
		return d.addFileEffects(b, b.files.Layout, before, after)
	}
	return d.addContractEffects(b, site, before, after)
}

// addFileEffects validates the site with each version in turn as the content of its farm or layout file.
func (d *Diff) addFileEffects(b baseline, file string, before, after Version) error {
	oldSite, err := b.cache.Load(b.files.With(file, before.Content))
	if err != nil {
		return err
	}
	oldLimits := validator.Validate(oldSite, b.from).Capacity
	newSite, err := b.cache.Load(b.files.With(file, after.Content))
	if err != nil {
		return err
	}
	d.setPeaks(oldLimits, validator.Validate(newSite, b.from).Capacity)
	return nil
}

// addContractEffects tries publishing each version of a contract in turn.
func (d *Diff) addContractEffects(b baseline, site *model.Site, before, after Version) error {
	request := publish.Request{Site: b.folder, File: contractFile(site, before, after), From: b.from}
	request.Content = before.Content
	oldOutcome, err := publish.Try(request, b.cache)
	if err != nil {
		return err
	}
	request.Content = after.Content
	newOutcome, err := publish.Try(request, b.cache)
	if err != nil {
		return err
	}
	d.setPrice(oldOutcome.Contract, withKeptPrice(newOutcome.Contract, oldOutcome.Contract), site.Farm, b.from)
	d.setPeaks(oldOutcome.Report.Capacity, newOutcome.Report.Capacity)
	return nil
}

// withKeptPrice returns the new version of a contract. If only the old version has a price of its own, the new one
// has that price too: publish --replace copies it, and the ledger keeps a price that is deleted.
func withKeptPrice(updated, old *model.Contract) *model.Contract {
	if updated == nil || old == nil || updated.Price.IsOwn() || !old.Price.IsOwn() {
		return updated
	}
	kept := *updated
	if updated.Price.At.Line == 0 {
		kept.Price = old.Price
	}
	kept.Price.Currency = old.Price.Currency
	kept.Price.Monthly = old.Price.Monthly
	kept.Price.Rates = old.Price.Rates
	return &kept
}

// contractFile returns the file of the published contract that before and after are versions of, so that
// the published contract is not counted beside them. That is one of their own files, or else a contract
// with the name of either. If the site has no such contract, contractFile returns after's file.
func contractFile(site *model.Site, before, after Version) string {
	versions := []Version{before, after}
	for _, version := range versions {
		if contract := site.Contract(version.File); contract != nil {
			return contract.File
		}
	}
	for _, version := range versions {
		name := schema.Read("", version.Content, nil).Root.Child("InformationSection").Child("ContractName").Value
		for _, contract := range site.Contracts {
			if strings.EqualFold(contract.Name.Value, name) {
				return contract.File
			}
		}
	}
	return after.File
}

// setPeaks pairs each limit after the change with the same limit before it.
func (d *Diff) setPeaks(before, after []validator.Capacity) {
	for _, limit := range after {
		i := slices.IndexFunc(before, func(c validator.Capacity) bool { return c.Subject() == limit.Subject() })
		if i >= 0 {
			d.Peaks = append(d.Peaks, PeakChange{Old: before[i], New: limit})
		}
	}
}

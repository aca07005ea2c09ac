// Package diff says how two versions of a document differ in meaning, and what
// that does to the price and to the farm. Layout, comments, order and the
// spelling of a quantity are no difference.
package diff

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/esla/internal/sales/publish"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/schema"
	"example.com/esla/validator"
)

// Version is one side of a comparison.
type Version struct {
	File    string
	Content []byte
}

// Diff is the outcome of a comparison.
type Diff struct {
	Changes []Change
	// Prices has the old quote and the new. It is nil if either cannot be had,
	// and Unpriced then says why.
	Prices   []*quote.Quote
	Unpriced string
	// Peaks has the old and the new figure for each limit that both have.
	Peaks [][2]validator.Capacity
}

// Of compares two documents that have no faults of structure. With the folder of
// a site, it also puts each in its place there.
func Of(before, after Version, site string, from time.Time) (*Diff, error) {
	was := schema.Read(before.File, before.Content, nil)
	is := schema.Read(after.File, after.Content, nil)
	if was.Model != is.Model {
		return nil, fmt.Errorf("%s is a %s and %s is a %s, so they cannot be compared", before.File, was.Model.Noun(), after.File, is.Model.Noun())
	}
	c := comparer{changes: []Change{}}
	c.compare(is.Model.Top(), was.Root, is.Root, nil)
	d := &Diff{Changes: c.changes}
	if site == "" || is.Model == schema.House || is.Model == schema.Workload {
		return d, nil
	}
	return d, d.weigh(is.Model, [2]Version{before, after}, site, from)
}

func (d *Diff) weigh(kind *schema.Model, versions [2]Version, folder string, from time.Time) error {
	files := model.SiteFiles(folder)
	cache := &model.Cache{}
	site, err := cache.Load(files)
	if err != nil {
		return err
	}
	// If each is published, the site has no version with one and not the other.
	if was, is := site.Contract(versions[0].File), site.Contract(versions[1].File); was != nil && is != nil && was != is {
		d.price(was, site.Farm, from)
		d.price(is, site.Farm, from)
		return nil
	}
	var capacity [2][]validator.Capacity
	for i, version := range versions {
		if kind == schema.Contract {
			trial, err := publish.Try(publish.Request{Site: folder, File: slotOf(site, versions), Content: version.Content, From: from}, cache)
			if err != nil {
				return err
			}
			capacity[i] = trial.Report.Capacity
			d.price(trial.Contract, site.Farm, from)
			continue
		}
		changed, err := cache.Load(files.With(map[*schema.Model]string{schema.Farm: files.Farm, schema.Layout: files.Layout}[kind], version.Content))
		if err != nil {
			return err
		}
		capacity[i] = validator.Validate(changed, from).Capacity
	}
	for _, is := range capacity[1] {
		if i := slices.IndexFunc(capacity[0], func(c validator.Capacity) bool { return c.Subject() == is.Subject() }); i >= 0 {
			d.Peaks = append(d.Peaks, [2]validator.Capacity{capacity[0][i], is})
		}
	}
	return nil
}

// slotOf finds the published contract that both are versions of, so that it is
// not counted beside them: one of the two files, or else one with the name of either.
func slotOf(site *model.Site, versions [2]Version) string {
	for _, version := range versions {
		if contract := site.Contract(version.File); contract != nil {
			return contract.File
		}
	}
	for _, version := range versions {
		name := schema.Read("", version.Content, nil).Root.Child("InformationSection").Child("ContractName").Value
		if i := slices.IndexFunc(site.Contracts, func(c *model.Contract) bool { return strings.EqualFold(c.Name.Value, name) }); i >= 0 {
			return site.Contracts[i].File
		}
	}
	return versions[1].File
}

func (d *Diff) price(contract *model.Contract, farm *model.Farm, from time.Time) {
	q, err := quote.Of(contract, farm, from, calendar.Date{}, calendar.Date{})
	if err != nil {
		d.Unpriced = err.Error()
	}
	d.Prices = append(d.Prices, q)
	if d.Unpriced != "" {
		d.Prices = nil
	}
}

package diff

import (
	"encoding/json"
	"time"

	"example.com/esla/internal/sales/quote"
	"example.com/esla/validator"
)

// jsonDiff is the JSON form of a Diff.
type jsonDiff struct {
	Changes  []Change   `json:"changes"`
	Price    *jsonPrice `json:"price,omitempty"`
	Capacity []jsonPeak `json:"capacity,omitempty"`
}

// jsonPrice is the JSON form of a PriceChange.
type jsonPrice struct {
	Currency    string      `json:"currency"`
	OldCurrency string      `json:"oldCurrency"`
	Old         quote.Money `json:"old"`
	New         quote.Money `json:"new"`
	// Change and MonthlyChange are left out if the currency has changed.
	Change        *quote.Money `json:"change,omitempty"`
	OldMonthly    quote.Money  `json:"oldMonthly"`
	NewMonthly    quote.Money  `json:"newMonthly"`
	MonthlyChange *quote.Money `json:"monthlyChange,omitempty"`
	OldPeriod     quote.Period `json:"oldPeriod"`
	NewPeriod     quote.Period `json:"newPeriod"`
}

// jsonPeak is the JSON form of a PeakChange. Limit and At are those of the new version.
type jsonPeak struct {
	Resource validator.Resource `json:"resource"`
	Scope    string             `json:"scope"`
	Name     string             `json:"name,omitempty"`
	Limit    json.Number        `json:"limit"`
	Old      json.Number        `json:"old"`
	New      json.Number        `json:"new"`
	At       time.Time          `json:"at"`
}

// MarshalJSON encodes money as strings, and other amounts in the units that a document's bare numbers have,
// such as bytes per second.
func (d *Diff) MarshalJSON() ([]byte, error) {
	out := jsonDiff{Changes: d.Changes}
	if p := d.Price; p != nil {
		out.Price = &jsonPrice{
			Currency:    p.New.Currency,
			OldCurrency: p.Old.Currency,
			Old:         p.Old.Total,
			New:         p.New.Total,
			OldMonthly:  p.OldMonthly,
			NewMonthly:  p.NewMonthly,
			OldPeriod:   p.Old.Period,
			NewPeriod:   p.New.Period,
		}
		if p.sameCurrency() {
			out.Price.Change = new(p.Difference())
			out.Price.MonthlyChange = new(p.NewMonthly.Minus(p.OldMonthly))
		}
	}
	for _, p := range d.Peaks {
		resource := p.New.Resource
		out.Capacity = append(out.Capacity, jsonPeak{
			Resource: resource,
			Scope:    p.New.Scope,
			Name:     p.New.Name,
			Limit:    resource.Number(p.New.Limit),
			Old:      resource.Number(p.Old.Peak),
			New:      resource.Number(p.New.Peak),
			At:       p.New.At,
		})
	}
	return json.Marshal(out)
}

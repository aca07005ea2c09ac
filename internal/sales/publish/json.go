package publish

import (
	"encoding/json"
	"time"

	"example.com/esla/internal/sales/quote"
	"example.com/esla/validator"
)

// jsonOutcome is the JSON form of an Outcome.
type jsonOutcome struct {
	Published   bool              `json:"published"`
	Valid       bool              `json:"valid"`
	Already     bool              `json:"already,omitempty"`
	File        string            `json:"file"`
	Replaced    string            `json:"replaced,omitempty"`
	Dispatchers []string          `json:"dispatchers,omitempty"`
	Pools       map[string]string `json:"pools,omitempty"`
	Price       *jsonPrice        `json:"price,omitempty"`
	Add         []jsonAddition    `json:"add,omitempty"`
	Lower       []jsonFit         `json:"lower,omitempty"`
	Report      *validator.Report `json:"report"`
}

// jsonPrice says where a contract's price comes from.
type jsonPrice struct {
	Source PriceSource `json:"source"`
	// Written is true if the contract's file was changed, which changes its digest.
	Written bool `json:"written"`
	// Currency and Monthly are left out if there is no price, or if only the ledger has it.
	Currency string       `json:"currency,omitempty"`
	Monthly  *quote.Money `json:"monthly,omitempty"`
}

func (o *Outcome) priceToJSON() *jsonPrice {
	out := &jsonPrice{Source: o.PriceSource, Written: o.written && o.addsPrice}
	if q := o.quote(); q != nil && o.PriceSource != HeldPrice {
		out.Currency = q.Currency
		out.Monthly = &q.Monthly
	}
	return out
}

// jsonAddition is the amount by which an exceeded limit would have to grow.
type jsonAddition struct {
	Resource validator.Resource `json:"resource"`
	Scope    string             `json:"scope"`
	Name     string             `json:"name,omitempty"`
	Amount   json.Number        `json:"amount"`
	At       time.Time          `json:"at"`
}

// jsonFit is the JSON form of a Fit.
type jsonFit struct {
	Service  string             `json:"service"`
	Level    string             `json:"level"`
	Line     int                `json:"line"`
	Resource validator.Resource `json:"resource"`
	Promised json.Number        `json:"asked"`
	// Available is left out if lowering this level alone is not enough.
	Available     json.Number `json:"most,omitempty"`
	ContractTotal json.Number `json:"together"`
}

// MarshalJSON encodes what Publish did, with the validator's report inside.
func (o *Outcome) MarshalJSON() ([]byte, error) {
	out := jsonOutcome{
		Published: o.written || o.AlreadyPublished,
		Valid:     o.Report.Valid(),
		Already:   o.AlreadyPublished,
		File:      o.File,
		Replaced:  o.Replaced,
		Report:    o.Report,
	}
	if o.Contract != nil {
		out.Dispatchers = o.Site.Dispatchers(o.Contract)
		out.Pools = o.poolsByService()
	}
	if out.Valid && o.Contract != nil {
		out.Price = o.priceToJSON()
	}
	for _, c := range o.Exceeded {
		out.Add = append(out.Add, jsonAddition{
			Resource: c.Resource,
			Scope:    c.Scope,
			Name:     c.Name,
			Amount:   c.Resource.Number(c.Peak - c.Limit),
			At:       c.At,
		})
	}
	for _, fit := range o.Fits {
		out.Lower = append(out.Lower, fit.toJSON())
	}
	return json.Marshal(out)
}

func (f Fit) toJSON() jsonFit {
	resource := f.Limit.Resource
	out := jsonFit{
		Service:       f.Service,
		Level:         f.Level,
		Line:          f.At.Line,
		Resource:      resource,
		Promised:      resource.Number(f.Promised),
		ContractTotal: resource.Number(f.ContractTotal),
	}
	if f.Available >= 0 {
		out.Available = resource.Number(f.Available)
	}
	return out
}

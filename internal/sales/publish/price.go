package publish

import (
	"bytes"
	"fmt"
	"time"

	"example.com/esla/internal/sales/pricetext"
	"example.com/esla/model"
)

// PriceSource says where a published contract's price comes from.
type PriceSource string

// The sources of a price.
const (
	// OwnPrice is a price that the contract had already. Publishing adds only a missing currency.
	OwnPrice PriceSource = "contract"
	// CardPrice is a copy of the farm's rate card.
	CardPrice PriceSource = "rate-card"
	// ReplacedPrice is a copy of the price of the contract that is replaced.
	ReplacedPrice PriceSource = "replaced-contract"
	// HeldPrice is the rate card that a running contract started under. Only the ledger has it, so the contract is
	// left with no price of its own.
	HeldPrice PriceSource = "ledger"
	// NoPrice means that the contract has no price and the farm has no rate card.
	NoPrice PriceSource = "none"
)

// choosePrice sets the source of a valid contract's price, and the Content that has that price in it.
func (r *Request) choosePrice(o *Outcome) error {
	source, price, err := r.findPrice(o)
	if err != nil {
		return err
	}
	o.PriceSource = source
	if price == nil {
		return nil
	}
	o.Content, err = price.WriteTo(r.Content)
	if err != nil {
		return fmt.Errorf("cannot write the price into %s: %w", r.File, err)
	}
	o.addsPrice = !bytes.Equal(o.Content, r.Content)
	return nil
}

// findPrice returns the price to write, or nil if there is nothing to write.
func (r *Request) findPrice(o *Outcome) (PriceSource, *pricetext.Price, error) {
	farm := o.Site.Farm
	if own := &o.Contract.Price; own.IsOwn() {
		if own.Currency != "" {
			return OwnPrice, nil, nil
		}
		price, err := ownPrice(r.Content, o.Contract, farm)
		return OwnPrice, price, err
	}
	// A term that has ended is not continued: what replaces it is a new sale.
	if old := o.predecessor; old != nil && !old.Term.Ended(r.From) {
		if old.Price.IsOwn() {
			content, err := o.Site.Content(old.File)
			if err != nil {
				return "", nil, err
			}
			price, err := ownPrice(content, old, farm)
			return ReplacedPrice, price, err
		}
		if farm.Rates != nil && hasStarted(old, r.From) {
			return HeldPrice, nil, nil
		}
	}
	if farm.Rates == nil {
		return NoPrice, nil, nil
	}
	content, err := o.Site.Content(o.Site.Files.Farm)
	if err != nil {
		return "", nil, err
	}
	price, err := pricetext.OfFarm(content)
	return CardPrice, &price, err
}

// ownPrice returns a contract's own price, with its currency filled in.
func ownPrice(content []byte, contract *model.Contract, farm *model.Farm) (*pricetext.Price, error) {
	price, err := pricetext.OfContract(content)
	terms, _ := contract.Pricing(farm)
	price.Currency = terms.Currency
	return &price, err
}

// hasStarted asks the clock too, so that a request about an earlier day cannot reprice a running contract.
func hasStarted(contract *model.Contract, at time.Time) bool {
	start, _ := contract.Term.Span()
	return start <= max(at.Unix(), time.Now().Unix())
}

// isPricedCopy reports whether a file in the site is a draft with nothing added but its price.
func isPricedCopy(copied, draft []byte) bool {
	if bytes.Equal(copied, draft) {
		return true
	}
	price, err := pricetext.OfContract(copied)
	if err != nil {
		return false
	}
	own, err := pricetext.OfContract(draft)
	if err != nil {
		return false
	}
	if own.IsOwn() {
		own.Currency = price.Currency
		price = own
	}
	priced, err := price.WriteTo(draft)
	return err == nil && bytes.Equal(priced, copied)
}

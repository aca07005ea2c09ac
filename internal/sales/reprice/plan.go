package reprice

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"example.com/esla/codegen"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/sales/pricetext"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/validator"
)

// Action is what repricing does to one contract.
type Action string

// The actions.
const (
	// Repriced means that the contract has a new price, or one that may be new because the old one is unknown.
	Repriced Action = "repriced"
	// Kept means that the price is the same, and is now written in the contract.
	Kept Action = "kept"
	// Unchanged means that the file is left alone.
	Unchanged Action = "unchanged"
)

// Contract is what repricing does to one contract.
type Contract struct {
	Name   string `json:"contract"`
	File   string `json:"file"`
	Action Action `json:"action"`
	// Reason says why the contract is Unchanged.
	Reason string `json:"reason,omitempty"`
	// Old is nil if the contract had no price, or if only a ledger has it. New is nil if the contract is Unchanged.
	Old *Total `json:"old"`
	New *Total `json:"new"`
	// OldInLedger is true if the contract has a price, but only its ledger can say what that is.
	OldInLedger bool `json:"oldInLedger,omitempty"`
	// Notice is nil unless a published contract is Repriced.
	Notice *Notice `json:"notice,omitempty"`

	// newContent is nil if the contract is Unchanged.
	oldContent, newContent []byte
}

// planner works out the new text of each contract, and writes nothing.
type planner struct {
	Request
	cache *model.Cache
	site  *model.Site
	// held has the ledger's price for each contract that it knows, by name.
	held map[string]config.Agreement
	// card is the farm's rate card, if the request is for that.
	card pricetext.Price
}

func newPlanner(r Request) (*planner, error) {
	cache := &model.Cache{}
	site, err := r.loadSite(cache)
	return &planner{Request: r, cache: cache, site: site}, err
}

func (p *planner) plan() (*Outcome, error) {
	// A price takes no capacity, so an oversold site can be repriced.
	o := &Outcome{Contracts: []*Contract{}, Report: validator.Validate(p.site, p.Now).RoomAside()}
	if !o.Report.Valid() {
		return o, nil
	}
	if err := errors.Join(p.readCard(), p.readLedger()); err != nil {
		return nil, err
	}
	chosen, err := p.chooseContracts()
	if err != nil {
		return nil, err
	}
	files := p.site.Files
	var planned []*Contract
	for _, contract := range chosen {
		c, err := p.planContract(contract)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", contract.File, err)
		}
		if c.newContent != nil {
			files = files.With(c.File, c.newContent)
		}
		planned = append(planned, c)
	}
	repriced, err := p.cache.Load(files)
	if err != nil {
		return nil, err
	}
	o.Report = validator.Validate(repriced, p.Now).RoomAside()
	if o.Report.Valid() {
		o.Contracts = append(o.Contracts, planned...)
	}
	return o, nil
}

func (p *planner) isToCard() bool { return p.Monthly == nil && !p.Keep }

func (p *planner) readCard() error {
	if !p.isToCard() {
		return nil
	}
	content, err := p.site.Content(p.site.Files.Farm)
	if err != nil {
		return err
	}
	p.card, err = pricetext.OfFarm(content)
	if err != nil {
		return fmt.Errorf("%w: add one with esla edit %s, or use --monthly", err, p.site.Files.Farm)
	}
	return nil
}

func (p *planner) readLedger() error {
	if p.State == "" {
		return nil
	}
	l, err := ledger.Open(p.State)
	if err != nil {
		return err
	}
	defer l.Close()
	agreements := codegen.Plan(p.site, p.Now).Agreements()
	return l.Read(func(v ledger.View) { p.held = v.Held(p.Now, agreements) })
}

// chooseContracts returns the named contracts, each once, or else all those that have not ended.
func (p *planner) chooseContracts() (chosen []*model.Contract, err error) {
	hasEnded := func(c *model.Contract) bool { return c.Term.Ended(p.Now) }
	if len(p.Files) == 0 {
		return slices.DeleteFunc(slices.Clone(p.site.Contracts), hasEnded), nil
	}
	for _, file := range p.Files {
		contract := p.site.Contract(file)
		switch {
		case contract == nil:
			return nil, fmt.Errorf("%s is not a contract", file)
		case hasEnded(contract):
			return nil, fmt.Errorf("%s ended on %s, so there is nothing to reprice", file, contract.Term.End)
		case !slices.Contains(chosen, contract):
			chosen = append(chosen, contract)
		}
	}
	return chosen, nil
}

func (p *planner) planContract(contract *model.Contract) (*Contract, error) {
	content, err := p.site.Content(contract.File)
	if err != nil {
		return nil, err
	}
	old, err := p.oldVersion(contract, content)
	if err != nil {
		return nil, err
	}
	c := &Contract{
		Name:        contract.Name.Value,
		File:        contract.File,
		Action:      Unchanged,
		Reason:      p.reasonToLeave(contract, old),
		Old:         old.total,
		OldInLedger: old.inLedger,
		oldContent:  content,
	}
	if c.Reason != "" {
		return c, nil
	}
	updated, err := p.newVersion(old)
	if err != nil {
		return nil, err
	}
	if bytes.Equal(updated.content, content) {
		c.Reason = "it has that price already"
		return c, nil
	}
	c.newContent = updated.content
	c.New = updated.total
	c.Action = Kept
	if !old.hasPriceOf(updated) {
		c.Action = Repriced
		if p.isPublished(contract) {
			c.Notice = newNotice(old, updated, p.Now)
		}
	}
	return c, nil
}

// reasonToLeave returns why the request does not apply to a contract, or "".
func (p *planner) reasonToLeave(contract *model.Contract, old version) string {
	_, known := p.held[contract.Name.Value]
	switch {
	case p.Keep && contract.Price.IsOwn():
		return "it has a price of its own"
	case p.Keep && !known:
		return "the ledger does not know it"
	case p.Keep && old.total == nil:
		return "the ledger has no price for it"
	case !p.isToCard() || len(p.Files) > 0:
		return ""
	case old.price.Monthly != nil:
		return "negotiated: name it to move it to the rate card"
	case old.total != nil && old.price.Currency != p.card.Currency:
		return "in another currency: name it to move it to the rate card"
	}
	return ""
}

// oldVersion returns a contract with the price that it is charged today.
func (p *planner) oldVersion(contract *model.Contract, content []byte) (version, error) {
	if held, known := p.held[contract.Name.Value]; known && !contract.Price.IsOwn() && held.Currency() != "" {
		return p.withPrice(contract.File, content, pricetext.OfAgreement(&held))
	}
	old, err := p.versionOf(contract, content)
	start, _ := contract.Term.Span()
	if old.total != nil && !contract.Price.IsOwn() && p.isPublished(contract) && start <= p.Now.Unix() {
		// Today's rate card need not be the one that the contract started under.
		old.total = nil
		old.inLedger = true
	}
	return old, err
}

// newVersion returns a contract with the price that the request asks for.
func (p *planner) newVersion(old version) (version, error) {
	if p.Keep {
		return old, nil
	}
	price := p.card
	if p.isToCard() && old.total != nil && old.price.Currency != price.Currency && hasOtherAmounts(old.contract) {
		return version{}, fmt.Errorf("it has fees, credits or prices for use in %s, and the rate card is in %s: "+
			"change its currency and those amounts together, with esla edit", old.price.Currency, price.Currency)
	}
	if p.Monthly != nil {
		if old.price.Currency == "" {
			return version{}, errors.New(`it has no currency, and the farm has no rate card: add <Price Currency="…"/>`)
		}
		price = pricetext.Negotiated(*p.Monthly, old.price.Currency)
	}
	updated, err := p.withPrice(old.contract.File, old.content, price)
	if err != nil {
		return version{}, err
	}
	// A new price is today's, so past anniversaries must not raise it. The same rate card is no new price.
	sameCard := p.isToCard() && old.hasPriceOf(updated)
	if old.hasRisen(p.Now) && !sameCard {
		price.AsOf = calendar.DateOf(p.Now, old.contract.Term.Zone).String()
		return p.withPrice(old.contract.File, old.content, price)
	}
	if old.contract.Price.IsOwn() && old.hasPriceOf(updated) {
		return old, nil
	}
	return updated, nil
}

// hasOtherAmounts reports whether a contract states any amount of money that a rate card does not replace.
func hasOtherAmounts(contract *model.Contract) bool {
	hasBands := func(a model.Allowance) bool { return len(a.Bands) > 0 }
	hasSurge := func(l model.Level) bool { return l.Surge != nil }
	return contract.Price.SetupFee != nil || slices.ContainsFunc(contract.Services, func(s model.Service) bool {
		hasCredit := s.Credit.Each > 0 || s.Credit.PerHour > 0 || s.Uptime != nil && s.Uptime.Floor > 0
		return hasCredit || s.Sessions != nil || s.CommittedRate != nil ||
			slices.ContainsFunc(contract.AllowancesOf(&s), hasBands) || slices.ContainsFunc(s.Levels, hasSurge)
	})
}

func (p *planner) isPublished(contract *model.Contract) bool {
	return p.site.Layout.Dispatchers(contract.File) != nil
}

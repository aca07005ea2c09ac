package publish

import (
	"fmt"
	"strings"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/terminal"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

// DescribePlacement names the contract's dispatchers and, if the farm has several pools, each service's pool.
func (o *Outcome) DescribePlacement() string {
	text := "dispatcher " + spelling.Join(o.Site.Dispatchers(o.Contract), "and")
	if len(o.Site.Farm.Pools) < 2 {
		return text
	}
	pools := o.poolsByService()
	var routes []string
	for _, service := range o.Contract.Services {
		routes = append(routes, service.Name.Value+" in pool "+pools[service.Name.Value])
	}
	return text + ", with " + spelling.Join(routes, "and")
}

func (o *Outcome) poolsByService() map[string]string {
	pools := map[string]string{}
	for i := range o.Contract.Services {
		service := &o.Contract.Services[i]
		if pool := o.Site.Pool(o.Contract, service); pool != nil {
			pools[service.Name.Value] = pool.Name.Value
		}
	}
	return pools
}

// String says what Publish did, or why it refused. It is printed after the validator's report.
func (o *Outcome) String() string {
	var lines []string
	switch {
	case !o.Report.Valid():
		lines = append(o.refusal(), o.capacityAdvice()...)
	case o.AlreadyPublished:
		lines = []string{fmt.Sprintf("%s is published already, on %s", o.File, o.DescribePlacement())}
	case !o.written:
		lines = []string{fmt.Sprintf("%s can be published on %s", o.File, o.DescribePlacement())}
	default:
		lines = []string{fmt.Sprintf("published %s on %s", o.File, o.DescribePlacement())}
		if o.Replaced != "" {
			lines = append(lines, "it replaces "+o.Replaced+", which stays on disk")
		}
	}
	lines = append(lines, o.DescribePrice()...)
	for i := range lines {
		lines[i] = terminal.Printable(lines[i]) + "\n"
	}
	return strings.Join(lines, "")
}

// DescribePrice says what Publish wrote about the price, or would write, and which file the customer is to sign.
func (o *Outcome) DescribePrice() (lines []string) {
	if !o.Report.Valid() {
		return nil
	}
	if o.PriceSource == HeldPrice {
		return []string{
			"it has no price of its own, and keeps the rate card that it started under, which is in the ledger",
			"  to write that card into the contract: esla reprice " + o.File + " --keep --state DIR",
		}
	}
	if !o.addsPrice {
		return nil
	}
	verb := "would write"
	if o.written {
		verb = "wrote"
	}
	what := "the currency"
	switch o.PriceSource {
	case CardPrice:
		what = "today's rate card"
	case ReplacedPrice:
		what = "the price of " + o.Replaced
	}
	line := verb + " " + what + " into the contract"
	if q := o.quote(); q != nil {
		line += fmt.Sprintf(": %s %s a month", q.Currency, q.Monthly)
	}
	lines = []string{line}
	if o.PriceSource == ReplacedPrice {
		lines = append(lines, "  to change that price: esla reprice "+o.File)
	}
	if !o.written {
		return lines
	}
	if model.SameFile(o.draft, o.File) {
		return append(lines, "its digest has changed, so render the copy to sign now: esla render "+o.File)
	}
	return append(lines, o.draft+" is unchanged and has another digest, so sign the site's copy: esla render "+o.File)
}

// quote returns the contract's price from the time of the request on, or nil if it has none.
func (o *Outcome) quote() *quote.Quote {
	today := calendar.DateOf(o.from, o.Contract.Term.Zone)
	q, err := quote.Of(o.Contract, o.Site.Farm, o.from, today, calendar.Date{})
	if err != nil {
		return nil
	}
	return q
}

// refusal returns the lines that say the site is not valid, with advice if the contract's name is taken.
func (o *Outcome) refusal() []string {
	if o.AlreadyPublished {
		return []string{o.File + " is published already, and the site is not valid"}
	}
	lines := []string{"not published, and nothing was changed"}
	old := findSameName(o.Site, o.Contract)
	switch {
	case old == nil:
		return lines
	case startsTooLate(o.Contract, old, o.from):
		return append(lines, "  "+renewalAdvice)
	}
	return append(lines, "  if this is a new version of a published contract, use --replace")
}

// capacityAdvice returns the lines that say what to add to the farm, or to take off the contract.
// It returns nil if no limit is exceeded.
func (o *Outcome) capacityAdvice() []string {
	if len(o.Exceeded) == 0 {
		return nil
	}
	var additions []string
	for _, c := range o.Exceeded {
		additions = append(additions, fmt.Sprintf("%s of %s to %s", c.Format(c.Peak-c.Limit), c.Resource, c.Holder()))
	}
	lines := []string{"  add " + spelling.Join(additions, "and")}
	if o.Fits == nil {
		return append(lines, "  the site is oversold at hours when this contract takes nothing")
	}
	if len(o.Site.Farm.Dispatchers) > 1 && o.onlyDispatchersExceeded() {
		lines = append(lines, "  or spread the contract, with --dispatcher once for each of several")
	}
	lines = append(lines, "  or lower the contract at these levels:")
	for _, f := range o.Fits {
		lines = append(lines, fmt.Sprintf("    %s, %s (line %d) has %s; %s",
			f.Service, f.Level, f.At.Line, f.Limit.Format(f.Promised), f.Advice()))
	}
	return lines
}

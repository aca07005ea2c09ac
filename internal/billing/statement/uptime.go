package statement

import (
	"fmt"
	"math/big"
	"reflect"
	"time"

	"github.com/shopspring/decimal"

	"example.com/esla/internal/billing/metered"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model/clause"
)

// MonthlyUptime reports a service's uptime in one billing month.
type MonthlyUptime struct {
	Service string `json:"service"`
	Dates
	Target float64 `json:"target"`
	// Achieved is nil if none of the month was measured. It takes no unmeasured time as down, so it is an upper bound.
	Achieved *float64 `json:"achieved"`
	Result   Result   `json:"result"`
	// Downtime is the downtime that counts, and Allowed is what Target allows.
	Downtime float64 `json:"downtimeSeconds"`
	Allowed  float64 `json:"allowedSeconds"`
	// Excused is the downtime that does not count, because it was in maintenance or in a short outage.
	Excused    int64 `json:"excusedSeconds"`
	Unmeasured int64 `json:"unmeasuredSeconds"`
	// Outages lists the times that count as wholly down.
	Outages []record.Run `json:"outages"`
}

// Result says whether a promise of monthly uptime was kept.
type Result string

// The results. Unknown means that the promise was missed if enough of the unmeasured time was down.
const (
	Kept      Result = "kept"
	KeptSoFar Result = "kept so far"
	Missed    Result = "missed"
	Unknown   Result = "unknown"
)

// uptimeCredit is what a service's downtime earns, under the terms that were known at one moment.
type uptimeCredit struct {
	metered.Downtime
	// under is the service's last version that promises uptime. It is nil if there is none.
	under *version
	// inForce is the part of the month in which the service has the promise.
	inForce record.Interval
	// The amount is a share of a price.
	share         *big.Rat
	price, amount quote.Money
}

// addUptime adds each service's uptime in a month, and its credit. earlier has the month as it stood before each edit.
func (b biller) addUptime(a *Account, m month, earlier []month) {
	history := map[string][]uptimeCredit{}
	for _, stood := range append(earlier, m) {
		for _, versions := range groupByService(stood.versions) {
			if credit := b.uptimeCredit(a, stood, versions); credit.under != nil {
				history[versions[0].Service] = append(history[versions[0].Service], credit)
			}
		}
	}
	credited := quote.Zero(a.Currency)
	for _, versions := range groupByService(m.versions) {
		credits := history[versions[0].Service]
		if len(credits) == 0 {
			continue
		}
		final := credits[len(credits)-1]
		a.Uptime = append(a.Uptime, a.describeUptime(final, m))
		if earned := largestEarned(credits); earned.amount.Sign() > 0 {
			a.addLine(uptimeCreditLine(earned, final), earned.under)
			credited = credited.Plus(earned.amount)
		}
	}
	if credited.Sign() > 0 {
		a.limitUptimeCredits(m, credited)
	}
}

// largestEarned returns the largest of a service's credits at successive moments, so an edit never takes back a credit.
// Nor does an edit add to one: a moment counts only if there was more downtime by then, or the promise ended earlier.
func largestEarned(credits []uptimeCredit) uptimeCredit {
	largest := credits[0]
	for i, credit := range credits[1:] {
		before := credits[i]
		counts := credit.Down.Cmp(before.Down) > 0 || credit.inForce.End < before.inForce.End
		if counts && credit.amount.Minus(largest.amount).Sign() >= 0 {
			largest = credit
		}
	}
	return largest
}

// uptimeCredit measures the downtime of one service's versions in a month, and prices it by the last one's terms.
// A promise that is in force for only a part of the month is judged over that part, and credits that part's price.
func (b biller) uptimeCredit(a *Account, m month, versions []*version) uptimeCredit {
	credit := uptimeCredit{Downtime: metered.Downtime{Down: new(big.Rat)}}
	var promising []*version
	for _, run := range runsOf(versions, continuesUptimeTerms) {
		if last := run[len(run)-1]; last.Billing.Uptime != nil {
			credit.under = last
			promising = append(promising, run...)
			credit.Downtime = credit.Plus(b.downtime(m, last, hullOf(run)))
		}
	}
	if credit.under == nil {
		return credit
	}
	credit.inForce = hullOf(promising)
	terms := credit.under.Billing.Uptime
	credit.share = metered.CreditShare(terms, credit.Downtime)
	if credit.share.Sign() == 0 {
		return credit
	}
	credit.price = a.recurringPrice(m.contractPrice(credit.inForce), promising)
	amount := a.round(new(big.Rat).Mul(credit.price.Exact(), credit.share))
	if amount.Exact().Cmp(quote.Fraction(terms.Floor)) > 0 {
		credit.amount = amount
	}
	return credit
}

func continuesUptimeTerms(a, b *version) bool {
	return a.life.End == b.life.Start && reflect.DeepEqual(a.Billing.Uptime, b.Billing.Uptime) &&
		reflect.DeepEqual(a.Billing.Maintenance, b.Billing.Maintenance)
}

// downtime returns a service's downtime in a part of a month, by the terms of one version.
func (b biller) downtime(m month, v *version, during record.Interval) metered.Downtime {
	query := metered.UptimeQuery{
		Terms:       v.Billing.Uptime,
		Maintenance: v.Billing.Maintenance,
		During:      during,
		MonthStart:  m.Start.Unix(),
		Now:         m.now,
	}
	needed := query.Needs()
	if query.Terms.Measure == clause.ByTime {
		return query.Answer(metered.Evidence{States: b.measurements.states(v.ServiceID, needed)})
	}
	evidence := metered.Evidence{States: b.measurements.reportedStates(v.ServiceID, needed)}
	evidence.Requests, evidence.Errors = b.measurements.errorCounts(v.ServiceID, needed)
	return query.Answer(evidence)
}

// uptimeCreditLine returns the line for a credit that was earned. final is the month as it stands now.
func uptimeCreditLine(earned, final uptimeCredit) Line {
	const sharePlaces = 6
	share := decimal.NewFromBigRat(earned.share, sharePlaces)
	uptime := formatUptime(asFloat(earned.Uptime()))
	description := "credit for uptime of " + uptime
	if earned.Uptime().Cmp(final.Uptime()) != 0 {
		description += " before the terms changed"
	}
	return Line{
		Service:       earned.under.Service,
		Kind:          "credit-uptime",
		For:           description,
		Quantity:      earned.price.Plain(),
		Rate:          share.Neg().String(),
		Amount:        quote.Money{}.Minus(earned.amount),
		Source:        citeRows("terms", earned.under.ID) + "; measurements",
		shownQuantity: earned.price.String(),
		shownRate:     share.Neg().Shift(2).String() + "%",
	}
}

// limitUptimeCredits takes back the part of a month's uptime credits that is above the whole contract's price.
func (a *Account) limitUptimeCredits(m month, credited quote.Money) {
	excess := credited.Minus(a.recurringPrice(m.contractPrice(m.inForce()), m.versions))
	if excess.Sign() <= 0 {
		return
	}
	last := m.versions[len(m.versions)-1]
	a.addLine(Line{
		Kind:   "credit-limit",
		For:    "uptime credits above the month's price",
		Amount: excess,
		Source: citeRows("terms", last.ID),
	}, last)
}

func (a *Account) describeUptime(c uptimeCredit, m month) MonthlyUptime {
	terms := c.under.Billing.Uptime
	allowed := metered.Allowed(terms, c.Downtime)
	isOver := c.inForce.End <= m.now
	u := MonthlyUptime{
		Service:    c.under.Service,
		Dates:      a.daysOf(c.inForce),
		Target:     terms.Target.Float(),
		Downtime:   asFloat(c.Down),
		Allowed:    asFloat(allowed),
		Excused:    c.Excused,
		Unmeasured: m.beyondWriteLag(c.Unmeasured),
		Outages:    []record.Run{},
	}
	if c.Measured > 0 || u.Unmeasured == 0 {
		u.Achieved = new(asFloat(c.Uptime()))
	}
	atWorst := new(big.Rat).Add(c.Down, big.NewRat(u.Unmeasured, 1))
	switch {
	case c.Down.Cmp(allowed) > 0:
		u.Result = Missed
	case atWorst.Cmp(allowed) > 0 || u.Achieved == nil:
		u.Result = Unknown
	case isOver:
		u.Result = Kept
	default:
		u.Result = KeptSoFar
	}
	for _, outage := range c.Outages {
		start := a.Zone.In(time.Unix(outage.Start, 0))
		u.Outages = append(u.Outages, record.Run{Start: start, End: a.Zone.In(time.Unix(outage.End, 0))})
	}
	return u
}

func asFloat(exact *big.Rat) float64 {
	value, _ := exact.Float64()
	return value
}

// describe returns the uptime for a reader. Unmeasured time may have been down, so it makes the figure a bound.
func (u MonthlyUptime) describe() string {
	switch {
	case u.Achieved == nil:
		return "not measured"
	case u.Unmeasured > 0:
		return fmt.Sprintf("at most %s", formatUptime(*u.Achieved))
	}
	return formatUptime(*u.Achieved)
}

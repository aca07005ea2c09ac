package statement

import (
	"cmp"
	"maps"
	"math/big"
	"reflect"
	"slices"

	"github.com/shopspring/decimal"

	"example.com/esla/internal/billing/metered"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/sales/quote"
	"example.com/esla/model/clause"
)

// AllowanceUse reports how much of an allowance was used in one billing month.
type AllowanceUse struct {
	// Service is "" for an allowance that is pooled over the contract.
	Service string `json:"service"`
	Dates
	Of clause.Metered `json:"of"`
	// Included and Used are bytes or requests. Used is rounded to a whole number.
	Included int64 `json:"included"`
	Used     int64 `json:"used"`
	// Unmeasured is the time whose use is not known, and is not charged. For a pool, it is the longest of any service.
	Unmeasured int64 `json:"unmeasuredSeconds"`
}

// meter identifies an allowance through the edits of a month.
type meter struct {
	service    string
	ofRequests bool
}

// metering is one version's part in a meter.
type metering struct {
	*version
	allowance clause.Allowance
	// brought lists the service's earlier versions under another meter, if this version moved it between its own
	// allowance and the pool. Their use counts toward this allowance too, but has been priced already.
	brought []metering
}

// addAllowances adds the use of each allowance in a month, and the lines for its overage.
func (b biller) addAllowances(a *Account, m month) {
	var meters []meter
	byMeter := map[meter][]metering{}
	latest := map[meter][]metering{} // each service's versions since it last moved between meters
	for _, v := range m.versions {
		for _, allowance := range v.Billing.Allowances {
			key := meter{service: v.Service, ofRequests: allowance.Of == clause.Requests}
			part := metering{version: v, allowance: allowance}
			if earlier := latest[key]; earlier != nil && earlier[0].allowance.Pooled != allowance.Pooled {
				part.brought = earlier
				latest[key] = nil
			}
			latest[key] = append(latest[key], part)
			if allowance.Pooled {
				key.service = ""
			}
			if byMeter[key] == nil {
				meters = append(meters, key)
			}
			byMeter[key] = append(byMeter[key], part)
		}
	}
	for _, key := range meters {
		b.addAllowance(a, m, key.service, byMeter[key])
	}
}

// addAllowance settles one meter. The month's use adds up across edits, and each part of it is priced by the terms
// under which it happened.
func (b biller) addAllowance(a *Account, m month, service string, meterings []metering) {
	slices.SortStableFunc(meterings, func(x, y metering) int { return cmp.Compare(x.life.Start, y.life.Start) })
	sameTerms := func(x, y metering) bool {
		joinsLater := y.brought != nil && y.life.Start > x.life.Start
		return !joinsLater && reflect.DeepEqual(x.allowance, y.allowance)
	}
	used := new(big.Rat)
	unmeasured := map[string]int64{} // by service
	var versions []*version
	for _, run := range runsOf(meterings, sameTerms) {
		for _, part := range run {
			for _, earlier := range part.brought {
				use, _ := b.use(m, earlier)
				used.Add(used, use)
			}
		}
		before := new(big.Rat).Set(used)
		for _, part := range run {
			use, gaps := b.use(m, part)
			used.Add(used, use)
			unmeasured[part.Service] += gaps
			versions = append(versions, part.version)
		}
		last := run[len(run)-1]
		for band, units := range metered.Overage(last.allowance, before, used) {
			if units.Sign() > 0 {
				a.addLine(a.overageLine(service, last, band, units), last.version)
			}
		}
	}
	final := meterings[len(meterings)-1].allowance
	a.Allowances = append(a.Allowances, AllowanceUse{
		Service:    service,
		Dates:      a.daysOf(hullOf(versions)),
		Of:         final.Of,
		Included:   final.Included,
		Used:       decimal.NewFromBigRat(used, 0).IntPart(),
		Unmeasured: m.beyondWriteLag(slices.Max(slices.Collect(maps.Values(unmeasured)))),
	})
}

// use returns what a version's service has used of an allowance, and the seconds for which that is not known.
func (b biller) use(m month, part metering) (used *big.Rat, unmeasured int64) {
	during := m.soFar(part.life)
	used = new(big.Rat)
	for _, measure := range record.MeasuresOf(part.allowance.Of) {
		counts := b.measurements.counts(part.ServiceID, measure, during)
		used.Add(used, metered.Sum(counts, during))
		unmeasured = max(unmeasured, during.Seconds()-record.TimesOf(counts).Seconds())
	}
	return used, unmeasured
}

func (a *Account) overageLine(service string, part metering, band int, units *big.Rat) Line {
	allowance := part.allowance
	start := allowance.Included
	for _, earlier := range allowance.Bands[:band] {
		start += earlier.Next
	}
	line := a.unitLine(units, quote.FormatUse(allowance.Of, allowance.Per), allowance.Bands[band].Price)
	line.Service = service
	line.For = "use beyond " + quote.DescribeUse(allowance.Of, start)
	line.Source = citeRows("terms", part.ID) + "; measurements"
	return line
}

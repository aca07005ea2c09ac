package statement

import (
	"math/big"
	"reflect"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"example.com/esla/internal/billing/metered"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/quantity"
	"example.com/esla/validator"
)

// BilledRate reports the rate that percentile billing found in one billing month.
type BilledRate struct {
	Service string `json:"service"`
	Dates
	Percentile float64 `json:"percentile"`
	// Committed and Billed are in bytes per second. Billed is rounded to a whole number.
	Committed quantity.Bandwidth `json:"committed"`
	Billed    quantity.Bandwidth `json:"billed"`
	// Unmeasured is the time for which no bytes are known in either direction. Its samples are 0.
	Unmeasured int64 `json:"unmeasuredSeconds"`

	// unit is the bandwidth that the price is for. It decides whether the rates are shown in bits.
	unit quantity.Bandwidth
}

// addCommittedRates adds the billed rate of each service that has percentile billing, and the lines for its excess.
func (b biller) addCommittedRates(a *Account, m month) {
	for _, versions := range groupByService(m.versions) {
		committed := slices.DeleteFunc(versions, func(v *version) bool { return v.Billing.CommittedRate == nil })
		if len(committed) > 0 {
			b.addCommittedRate(a, m, committed)
		}
	}
}

// addCommittedRate settles one service. The samples are those of all the time in which it had a committed rate. Each
// version of that term charges for its own share of the month.
func (b biller) addCommittedRate(a *Account, m month, versions []*version) {
	sampled := hullOf(versions)
	bytes := b.measurements.bytes(versions[0].ServiceID, m.soFar(sampled))
	defer b.measurements.spare.Put(bytes)
	measured := record.TimesOf(bytes.out).Union(record.TimesOf(bytes.in))
	continues := func(x, y *version) bool {
		return x.life.End == y.life.Start && reflect.DeepEqual(x.Billing.CommittedRate, y.Billing.CommittedRate)
	}
	for _, run := range runsOf(versions, continues) {
		last := run[len(run)-1]
		terms := last.Billing.CommittedRate
		billed := metered.BilledRate(terms.Percentile, bytes.out, bytes.in, sampled)
		inForce := hullOf(run)
		report := BilledRate{
			Service:    last.Service,
			Dates:      a.daysOf(inForce),
			Percentile: terms.Percentile.Float(),
			Committed:  terms.Bandwidth,
			Billed:     quantity.Bandwidth(decimal.NewFromBigRat(billed, 0).IntPart()),
			Unmeasured: m.beyondWriteLag(m.soFar(sampled).Seconds() - measured.Seconds()),
			unit:       terms.Per,
		}
		a.CommittedRates = append(a.CommittedRates, report)
		if units := metered.Excess(terms, billed); units.Sign() > 0 {
			a.addLine(a.excessLine(m, last, report, units, inForce), last)
		}
	}
}

// excessLine returns the line for some units above a committed rate, for the part of a month in which it was in force.
func (a *Account) excessLine(m month, v *version, report BilledRate, units *big.Rat, inForce record.Interval) Line {
	price := v.Billing.CommittedRate.Price
	line := a.unitLine(units, report.format(report.unit), price)
	line.Service = v.Service
	line.For = "rate above " + report.format(report.Committed)
	line.Source = citeRows("terms", v.ID) + "; measurements"
	monthLength := m.End.Unix() - m.Start.Unix()
	if inForce.Seconds() < monthLength {
		unitMonths := new(big.Rat).Mul(units, big.NewRat(inForce.Seconds(), monthLength))
		line.For += ", for " + formatDuration(time.Duration(inForce.Seconds())*time.Second)
		line.Quantity = decimal.NewFromBigRat(unitMonths, unitPlaces).String()
		line.Amount = a.round(multiply(unitMonths, price))
	}
	return line
}

// format returns a rate in bits per second, unless the price is for a round number of bytes per second.
func (r BilledRate) format(rate quantity.Bandwidth) string {
	unit := r.unit
	for unit >= 10 && unit%10 == 0 {
		unit /= 10
	}
	return validator.Bandwidth.Format(int64(rate), unit != 1)
}

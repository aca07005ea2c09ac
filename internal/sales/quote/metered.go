package quote

import (
	"fmt"
	"strconv"
	"strings"

	"example.com/esla/model"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
	"example.com/esla/validator"
)

// meteredNotes returns a sentence for each term whose amount depends on a month's use or uptime.
func (p Pricing) meteredNotes(contract *model.Contract) []string {
	notes := []string{}
	for _, allowance := range contract.Allowances {
		notes = append(notes, "The services together have "+p.describeAllowance(allowance.Allowance))
	}
	for i := range contract.Services {
		service := &contract.Services[i]
		name := service.Name.Value
		for _, allowance := range service.Allowances {
			notes = append(notes, name+" has "+p.describeAllowance(allowance.Allowance))
		}
		if c := service.CommittedRate; c != nil {
			notes = append(notes, fmt.Sprintf("%s has %s at the %s. Each further %s costs %s %s a month.",
				name, p.formatBandwidth(c.Bandwidth), PercentileName(c.Percentile.Float()), p.formatBandwidth(c.Per),
				p.Currency, FormatPrice(c.Price, p.Currency)))
		}
		if u := service.Uptime; u != nil && u.LargestCredit() > 0 {
			notes = append(notes, fmt.Sprintf("%s is promised %s uptime, with a credit of up to %s of a month's price.",
				name, u.Target.Percent(), u.LargestCredit().Percent()))
		}
	}
	return notes
}

func (p Pricing) describeAllowance(a clause.Allowance) string {
	included := DescribeUse(a.Of, a.Included) + " a month"
	switch {
	case a.ThenBandwidth != nil:
		return included + ", and then at most " + p.formatBandwidth(*a.ThenBandwidth) + "."
	case a.ThenThroughput != nil:
		return included + ", and then at most " + a.ThenThroughput.String() + "."
	case len(a.Bands) == 0:
		return included + ". More is not charged."
	}
	var prices []string
	for _, band := range a.Bands {
		price := FormatPrice(band.Price, p.Currency)
		if band.Next > 0 {
			price += " for the next " + FormatUse(a.Of, band.Next)
		}
		prices = append(prices, price)
	}
	return fmt.Sprintf("%s. Each further %s costs %s %s.",
		included, FormatUse(a.Of, a.Per), p.Currency, strings.Join(prices, ", then "))
}

func (p Pricing) formatBandwidth(b quantity.Bandwidth) string {
	return validator.Bandwidth.Format(int64(b), p.InBits)
}

// PercentileName returns a name such as "95th percentile", for a share such as 0.95.
func PercentileName(share float64) string {
	number := strconv.FormatFloat(100*share, 'g', 9, 64)
	suffix := "th"
	if i := strings.IndexByte("123", number[len(number)-1]); i >= 0 && !strings.HasSuffix(number[:len(number)-1], "1") {
		suffix = []string{"st", "nd", "rd"}[i]
	}
	return number + suffix + " percentile"
}

// FormatUse formats a number of bytes or requests: "1.5 TB" or "2,000,000".
func FormatUse(of clause.Metered, amount int64) string {
	if of == clause.Requests {
		return GroupThousands(strconv.FormatInt(amount, 10))
	}
	return quantity.Size(amount).String()
}

// DescribeUse is FormatUse followed by what is counted: "1.5 TB out" or "2,000,000 requests".
func DescribeUse(of clause.Metered, amount int64) string {
	if of == clause.BytesBoth {
		return FormatUse(of, amount) + " in and out"
	}
	return FormatUse(of, amount) + " " + string(of)
}

package statement

import (
	"fmt"

	"example.com/esla/internal/sales/quote"
)

// Notes returns the sentences that go with the tables: gaps in what the account covers, changes of price, downtime
// that does not count, and chronic violations.
func (a *Account) Notes() []string {
	var notes []string
	addf := func(format string, args ...any) { notes = append(notes, fmt.Sprintf(format, args...)) }
	if a.Provisional {
		addf("This is provisional: the period is not over, and is charged until %s.", a.formatTime(a.Until))
	}
	if a.Provisional && len(a.Uptime) > 0 {
		addf("Uptime and its credit are for the whole month, as they will be if there is no more downtime.")
	}
	if !a.Unsettled.IsZero() {
		addf("Uptime and usage for the month to %s are settled on the statement that includes that day.", a.Unsettled)
	}
	for _, at := range a.PriceChanges {
		addf("The price changed on %s. The time before that is charged at the old price.", a.formatTime(at))
	}
	if !a.LedgerStart.IsZero() {
		addf("Measuring began on %s. The time before that is charged by the calendar, and nothing else is known of it.",
			a.formatTime(a.LedgerStart))
	}
	if a.Unmeasured > 0 {
		notes = append(notes, a.describeUnmeasured())
	}
	for _, u := range a.Uptime {
		if u.Unmeasured > 0 {
			addf("Whether %s was up is not known for %s. That time earns no credit, and is not counted as kept.",
				u.Service, formatSeconds(u.Unmeasured))
		}
		if u.Excused > 0 {
			addf("%s was also down for %s that the agreement does not count, in maintenance or in short outages.",
				u.Service, formatSeconds(u.Excused))
		}
	}
	for _, u := range a.Allowances {
		if u.Unmeasured > 0 {
			addf("The use of the allowance of %s was not measured for %s. Nothing is charged for that time.",
				quote.DescribeUse(u.Of, u.Included), formatSeconds(u.Unmeasured))
		}
	}
	for _, r := range a.CommittedRates {
		if r.Unmeasured > 0 {
			addf("The rate of %s was not measured for %s. Those samples are 0.", r.Service, formatSeconds(r.Unmeasured))
		}
	}
	for _, c := range a.Chronic {
		addf("Chronic violation: the %s broke the terms of %s on %d days, so they should be looked at again.",
			c.Party, c.Service, c.Days)
		for _, p := range c.Proposals {
			addf("Proposed for %s at the level %s: a %s of %s, where it is %s now; %s.",
				c.Service, p.Level, p.Term, p.Proposed, p.Now, p.Why)
		}
	}
	return notes
}

func (a *Account) describeUnmeasured() string {
	text := "Nothing was measured for " + formatSeconds(a.Unmeasured)
	if len(a.Usage) > 1 {
		text += ", for at least one service"
	}
	if a.hasEnforcer {
		return text + ". Any time for which the provider's proxy was down counts against promised uptime, " +
			"once it is back."
	}
	return text + "."
}

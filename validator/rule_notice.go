package validator

import "example.com/esla/model/calendar"

var (
	earlyNotice = &rule{
		name:     "early-notice",
		severity: Error,
		check:    checkNoticeDate,
		finds:    "Notice that was given before the contract's first day.",
	}
	longNotice = &rule{
		name:     "long-notice",
		severity: Warning,
		check:    checkNoticePeriod,
		finds:    "A notice period that is longer than the first term, or than each further term.",
	}
)

func checkNoticeDate(a *audit) {
	for _, contract := range a.Contracts {
		renewal := contract.Renewal
		if renewal != nil && endsBeforeStart(contract.Term.Start, renewal.NoticeGiven) {
			finding := a.report(renewal.NoticeGivenAt, "notice was given on %s, before the contract starts on %s",
				renewal.NoticeGiven, contract.Term.Start)
			finding.Fix = "correct the date or, for a contract that is never to renew, delete the renewal"
		}
	}
}

func checkNoticePeriod(a *audit) {
	for _, contract := range a.Contracts {
		renewal := contract.Renewal
		if renewal == nil || renewal.FirstEnd.IsZero() || !hasSoundTerm(contract) {
			continue
		}
		start := contract.Term.Start
		switch deadline := renewal.NoticeDeadline(renewal.FirstEnd); {
		case !start.IsZero() && deadline.Before(start):
			finding := a.report(
				renewal.NoticeAt,
				"with %s of notice, nobody can end the contract on %s: "+
					"notice would be due by %s, before it starts on %s",
				renewal.Notice,
				renewal.FirstEnd,
				deadline,
				start,
			)
			finding.Fix = "shorten the notice period, or lengthen the first term"
		case usualDays(renewal.Notice) > usualDays(renewal.For):
			finding := a.report(renewal.NoticeAt,
				"the notice period of %s is longer than each further term of %s, "+
					"so notice for a term is due before that term starts", renewal.Notice, renewal.For)
			finding.Fix = "shorten the notice period, or renew for longer"
		}
	}
}

// usualDays returns the length of a period in a year of 365 days, rounded down.
func usualDays(p calendar.Period) int { return p.Months*365/12 + p.Days }

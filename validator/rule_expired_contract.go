package validator

var expiredContract = &rule{
	name:     "expired-contract",
	severity: Warning,
	check:    checkExpiry,
	finds:    "A contract that has ended. It takes no capacity, and is not deployed.",
}

func checkExpiry(a *audit) {
	for _, contract := range a.Contracts {
		term := contract.Term
		switch renewal := contract.Renewal; {
		case !term.Ended(a.from) || !hasSoundTerm(contract):
		case renewal != nil:
			finding := a.report(renewal.NoticeGivenAt, "the contract %q ended on %s, after notice was given on %s",
				contract.Name.Value, term.End, renewal.NoticeGiven)
			finding.Fix = "take it out of the layout or, if the notice was withdrawn, delete its date"
		default:
			finding := a.report(contract.EndAt, "the contract %q expired on %s", contract.Name.Value, term.End)
			finding.Fix = "renew it, or take it out of the layout"
		}
	}
}

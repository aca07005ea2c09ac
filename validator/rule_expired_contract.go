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
		if term.Ended(a.from) && !contract.TermUnknown && !endsBeforeStart(term.Start, term.End) {
			finding := a.report(contract.EndAt, "the contract %q expired on %s", contract.Name.Value, term.End)
			finding.Fix = "renew it, or take it out of the layout"
		}
	}
}

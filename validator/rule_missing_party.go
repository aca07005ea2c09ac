package validator

import (
	"slices"

	"example.com/esla/model"
)

var missingParty = &rule{
	name:     "missing-party",
	severity: Error,
	check:    checkParties,
	finds:    "A contract with no customer or no provider.",
}

func checkParties(a *audit) {
	for _, contract := range a.Contracts {
		if contract.PartiesAt.Line > 0 {
			checkParty(a, contract, model.Customer, "customer")
			checkParty(a, contract, model.Provider, "provider")
		}
	}
}

func checkParty(a *audit, contract *model.Contract, role model.Role, noun string) {
	if slices.ContainsFunc(contract.Parties, func(p model.Party) bool { return p.Role == role }) {
		return
	}
	finding := a.report(contract.PartiesAt, "the contract has no %s", noun)
	finding.Fix = `add <Role Name="` + string(role) + `">`
	finding.Form.FixIsXML = true
}

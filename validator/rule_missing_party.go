package validator

import (
	"slices"

	"example.com/esla/model"
)

var missingParty = &rule{
	name: "missing-party", severity: Error, check: checkParties,
	finds: "A contract with no customer or no provider.",
}

func checkParties(a *audit) {
	for _, contract := range a.Contracts {
		need := func(role model.Role, noun string) {
			if !slices.ContainsFunc(contract.Parties, func(p model.Party) bool { return p.Role == role }) {
				a.report(contract.PartiesAt, "the contract has no %s", noun).Fix = `add <Role Name="` + string(role) + `">`
			}
		}
		if contract.PartiesAt.Line > 0 {
			need(model.Customer, "customer")
			need(model.Provider, "provider")
		}
	}
}

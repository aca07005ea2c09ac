package validator

import "strings"

var repeatedContract = &rule{
	name:     "repeated-contract",
	severity: Error,
	check:    checkContractNames,
	finds:    "Two contracts of a site with one name, in any letter case, as happens when a file is copied.",
}

func checkContractNames(a *audit) {
	seen := firstUses{}
	for _, contract := range a.Contracts {
		name := contract.Name
		name.Value = strings.ToLower(name.Value)
		if first, repeated := seen.add(name); repeated {
			finding := a.report(name.At, "the contract name %q is already used at %s",
				contract.Name.Value, formatPosition(first, name.At))
			finding.Fix = "give each contract a name of its own; a renewal can add its year"
		}
	}
}

package validator

import "strings"

var repeatedContract = &rule{
	name:     "repeated-contract",
	severity: Error,
	check:    checkContractNames,
	finds: "Two contracts of a site with one name, in any letter case, as happens when a file is copied; " +
		"or a former name that is another contract's present name.",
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
	for _, contract := range a.Contracts {
		for _, former := range contract.FormerNames {
			holder, taken := seen[strings.ToLower(former.Value)]
			if taken && holder != contract.Name.At {
				finding := a.report(former.At, "the former name %q is the name of another contract%s",
					former.Value, citePosition(holder, former.At))
				finding.Fix = "delete the former name, or rename the other contract, so that their records stay apart"
			}
		}
	}
}

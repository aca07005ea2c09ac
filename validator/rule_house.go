package validator

import (
	"slices"
	"strings"

	"example.com/esla/internal/house"
)

var (
	houseModel = &rule{
		name:     house.RuleModel,
		severity: Error,
		check:    checkBreaches,
		finds: "A house model that names no field of a contract, gives a field a value of the wrong kind, " +
			"or contradicts itself.",
	}
	houseRule = &rule{
		name:     house.RuleBreach,
		severity: Error,
		check:    checkBreaches,
		finds:    "A contract that departs from the house model.",
	}
	unknownGrade = &rule{
		name:     "unknown-grade",
		severity: Warning,
		check:    checkGrades,
		finds:    "A service of a grade that the house model does not have.",
	}
)

func checkBreaches(a *audit) { a.reportFaults(a.Breaches) }

func checkGrades(a *audit) {
	if a.Grades == nil {
		return
	}
	var names []string
	for i := range a.Grades.Services {
		names = append(names, a.Grades.Services[i].Name.Value)
	}
	for contract, service := range a.Services() {
		grade := service.Grade
		isGrade := func(name string) bool { return strings.EqualFold(name, grade.Value) }
		if grade.Given() && !slices.ContainsFunc(names, isGrade) && a.live(contract) {
			finding := a.report(grade.At, "the house model has no grade %q", grade.Value)
			finding.Fix = suggest(grade.Value, names, "leave the grade out")
		}
	}
}

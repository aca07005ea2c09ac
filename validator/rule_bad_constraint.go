package validator

import (
	"example.com/esla/internal/base/constraint"
	"example.com/esla/internal/base/spelling"
)

var badConstraint = &rule{
	name:     "bad-constraint",
	severity: Error,
	check:    checkConstraints,
	finds:    "A constraint that does not compile, names an unknown measurement, or is not true or false.",
}

func checkConstraints(a *audit) {
	compileErrors := map[string]error{}
	for _, service := range a.servicesAndGrades() {
		for i := range service.Levels {
			for _, expression := range service.Levels[i].Constraints {
				err, known := compileErrors[expression.Value]
				if !known {
					_, err = constraint.Compile(expression.Value)
					compileErrors[expression.Value] = err
				}
				if err != nil && expression.Given() {
					finding := a.report(expression.At, "the constraint does not compile: %v", err)
					finding.Fix = "write a condition like throughput > 50, on " +
						spelling.Join(constraint.Names(), "or")
				}
			}
		}
	}
}

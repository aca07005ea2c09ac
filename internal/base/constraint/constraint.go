// Package constraint is the language of the Constraint element: a boolean
// expression over a service's measurements.
package constraint

import (
	"errors"
	"reflect"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/vm"
)

// Measurements are the names that an expression may use, in the bare units of
// the documents.
type Measurements struct {
	Bandwidth    float64 `expr:"bandwidth"`
	Throughput   float64 `expr:"throughput"`
	Connections  float64 `expr:"connections"`
	ServiceTime  float64 `expr:"serviceTime"`
	ResponseTime float64 `expr:"responseTime"`
	ErrorRate    float64 `expr:"errorRate"`
	Availability float64 `expr:"availability"`
}

// Names lists the measurements that an expression may use.
func Names() []string {
	var names []string
	for field := range reflect.TypeFor[Measurements]().Fields() {
		names = append(names, field.Tag.Get("expr"))
	}
	return names
}

// Condition is an expression that is ready to be asked.
type Condition struct{ program *vm.Program }

// Holds is false of a condition that cannot be worked out.
func (c Condition) Holds(m Measurements) bool {
	result, err := expr.Run(c.program, m)
	return err == nil && result == true
}

// Compile says why, if an expression is not a condition on the measurements.
func Compile(expression string) (Condition, error) {
	// Built-ins stay out so that a constraint has no clock and no loops.
	options := []expr.Option{expr.Env(Measurements{}), expr.AsBool(), expr.DisableAllBuiltins()}
	for _, name := range []string{"min", "max", "abs"} {
		options = append(options, expr.EnableBuiltin(name))
	}
	program, err := expr.Compile(expression, options...)
	if placed, ok := errors.AsType[*file.Error](err); ok {
		return Condition{}, errors.New(placed.Message) // without its copy of the source
	}
	// AsBool lets through a result whose type is known only when it runs.
	if err == nil && program.Node().Type().Kind() != reflect.Bool {
		return Condition{}, errors.New("it is not always true or false")
	}
	return Condition{program}, err
}

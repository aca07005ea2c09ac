// Package constraint compiles and evaluates the language of the Constraint element: a boolean expression over a
// service's measurements.
package constraint

import (
	"errors"
	"reflect"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/vm"
)

// Measurements are the variables that an expression may use. Each is in the unit that a bare number has in a document.
type Measurements struct {
	Bandwidth    float64 `expr:"bandwidth"`
	Throughput   float64 `expr:"throughput"`
	Connections  float64 `expr:"connections"`
	ServiceTime  float64 `expr:"serviceTime"`
	ResponseTime float64 `expr:"responseTime"`
	ErrorRate    float64 `expr:"errorRate"`
	Availability float64 `expr:"availability"`
}

// Names returns the names of the measurements that an expression may use.
func Names() []string {
	var names []string
	for field := range reflect.TypeFor[Measurements]().Fields() {
		names = append(names, field.Tag.Get("expr"))
	}
	return names
}

// Condition is a compiled expression.
type Condition struct{ program *vm.Program }

// Holds reports whether the condition is true of some measurements. It returns false if the evaluation fails.
func (c Condition) Holds(m Measurements) bool {
	result, err := expr.Run(c.program, m)
	return err == nil && result == true
}

// Compile compiles an expression. It returns an error if the expression is not a condition on the measurements.
func Compile(expression string) (Condition, error) {
	// Built-ins stay out so that a constraint has no clock and no loops.
	options := []expr.Option{expr.Env(Measurements{}), expr.AsBool(), expr.DisableAllBuiltins()}
	for _, name := range []string{"min", "max", "abs"} {
		options = append(options, expr.EnableBuiltin(name))
	}
	program, err := expr.Compile(expression, options...)
	if located, ok := errors.AsType[*file.Error](err); ok {
		return Condition{}, errors.New(located.Message) // without its copy of the source
	}
	if err != nil {
		return Condition{}, err
	}
	// AsBool lets through a result whose type is known only when it runs.
	if program.Node().Type().Kind() != reflect.Bool {
		return Condition{}, errors.New("it is not always true or false")
	}
	return Condition{program: program}, nil
}

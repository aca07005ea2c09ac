package codegen

import (
	"errors"
	"regexp"
	"strings"

	"example.com/esla/codegen/internal/view"
	"example.com/esla/internal/base/spelling"
)

// These patterns match the errors of text/template, which has no typed errors for them.
var (
	// templateError captures the template's name, the position and the message.
	templateError = regexp.MustCompile(`(?s)^template: (.+?):(\d+(?::\d+)?): (?:executing "[^"]*" )?(.*)$`)
	unknownField  = regexp.MustCompile(`can't evaluate field (\w+) in type \*?(?:\w+\.)?(\w+)`)
	absentField   = regexp.MustCompile(`nil pointer evaluating \*(?:\w+\.)?(\w+)\.\w+`)
	missingValue  = regexp.MustCompile(`map has no entry for key "(.*)"`)
	// needlessPrefix matches the action's source in front of an error that is complete without it.
	needlessPrefix = regexp.MustCompile(`(?s)^at <.*>: error calling (?:fail|` + presentFunc + `): `)
)

// rewordError rewrites an error of text/template for a reader who does not know Go, and puts the path of
// the template's file in front.
func (t *target) rewordError(err error) error {
	match := templateError.FindStringSubmatch(err.Error())
	if match == nil {
		return err
	}
	file := t.files[match[1]]
	position := match[2]
	message := needlessPrefix.ReplaceAllString(match[3], "")
	message = absentField.ReplaceAllString(message,
		"this file has no $1; test for it with {{with}}, or put the template in another folder")
	message = missingValue.ReplaceAllString(message,
		`there is no value "$1"; give it with --set or --values, or in the target's `+valuesFile)
	message = strings.Replace(message, "invalid type for comparison",
		"an amount is compared as a number, such as (bytes .), and only if it is there", 1)
	if field := unknownField.FindStringSubmatch(message); field != nil {
		message = unknownField.ReplaceAllString(message, "$2 has no field $1; "+fieldAdvice(field[1]))
	}
	return errors.New(file.origin + ":" + position + ": " + message)
}

// fieldAdvice returns what to do about a field that does not exist.
func fieldAdvice(field string) string {
	suggestion, ok := spelling.Nearest(field, view.FieldNames())
	if !ok || suggestion == field {
		return "esla templates data shows what there is"
	}
	return "did you mean " + suggestion + "?"
}

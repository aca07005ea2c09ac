package codegen

import (
	"errors"
	"regexp"
	"strings"

	"example.com/esla/codegen/internal/view"
	"example.com/esla/internal/base/spelling"
)

var (
	templateError = regexp.MustCompile(`(?s)^template: (.+?):(\d+(?::\d+)?): (?:executing "[^"]*" )?(.*)$`)
	missingField  = regexp.MustCompile(`can't evaluate field (\w+) in type \*?(?:\w+\.)?(\w+)`)
	absentField   = regexp.MustCompile(`nil pointer evaluating \*(?:\w+\.)?(\w+)\.\w+`)
	// These errors say all that there is to say, without the action's source.
	plainCall    = regexp.MustCompile(`(?s)^at <.*>: error calling (?:fail|` + presentFunc + `): `)
	missingValue = regexp.MustCompile(`map has no entry for key "(.*)"`)
)

// explain gives a template's error its file's path, and words that need no Go.
func (t *target) explain(err error) error {
	match := templateError.FindStringSubmatch(err.Error())
	if match == nil {
		return err
	}
	message := absentField.ReplaceAllString(plainCall.ReplaceAllString(match[3], ""), "this file has no $1; test for it with {{with}}, or put the template in another folder")
	message = missingValue.ReplaceAllString(message, `there is no value "$1"; give it with --set or --values, or in the target's `+valuesFile)
	message = strings.Replace(message, "invalid type for comparison", "an amount is compared as a number, such as (bytes .), and only if it is there", 1)
	if field := missingField.FindStringSubmatch(message); field != nil {
		advice := "; esla templates data shows what there is"
		if meant, near := spelling.Nearest(field[1], view.FieldNames()); near && meant != field[1] {
			advice = "; did you mean " + meant + "?"
		}
		message = missingField.ReplaceAllString(message, "$2 has no field $1"+advice)
	}
	return errors.New(t.files[match[1]].origin + ":" + match[2] + ": " + message)
}

package schema

import (
	"fmt"
	"slices"
)

// The rules that a Fault can break.
const (
	RuleSyntax    = "xml-syntax"
	RuleKind      = "document-kind"
	RuleVersion   = "format-version"
	RuleUnknown   = "unknown-name"
	RuleMissing   = "missing-part"
	RuleRepeated  = "repeated-part"
	RuleStrayText = "stray-text"
	RuleValue     = "bad-value"
)

// Fault is an error in a document: a place where it is not well-formed XML, or does not follow its model.
type Fault struct {
	At Position
	// Rule names the rule that is broken, Message says what is wrong, and Fix, which may be empty, says what to do.
	Rule, Message, Fix string
	// Form adapts Message and Fix for display in a form.
	Form FormText
	// MissingPart is set if the element at At lacks a part that the house model requires. It is the Path of that
	// part's Place or, if any of several would do, of the first.
	MissingPart string
}

// FormText is the wording of a fault for a form, such as the editor's, whose reader sees labelled fields and no XML
// or line numbers. The zero value means that the fault's own message and fix suit a form as they are.
type FormText struct {
	// Message, if not empty, replaces a message that cites other lines.
	Message string
	// FieldMessage, if not empty, is the message to show beside the field or section that has the fault. It calls
	// parts by their labels, or leaves the field's name out.
	FieldMessage string
	// Fix, if not empty, replaces a fix that refers to something that a form does not show.
	Fix string
	// FixIsXML says that the fix is markup to type, which is of no use in a form.
	FixIsXML bool
}

// Citation is a phrase that points to another line, such as ", on line 12". It includes the space or punctuation
// before it, so that a message still reads well without it.
type Citation string

// Faultf returns a fault whose message is formatted as by fmt.Sprintf. If any argument is a Citation, Form.Message
// is the same message without the citations.
func Faultf(at Position, rule, format string, args ...any) Fault {
	fault := Fault{At: at, Rule: rule, Message: fmt.Sprintf(format, args...)}
	if !slices.ContainsFunc(args, isCitation) {
		return fault
	}
	uncited := slices.Clone(args)
	for i, arg := range uncited {
		if isCitation(arg) {
			uncited[i] = ""
		}
	}
	fault.Form.Message = fmt.Sprintf(format, uncited...)
	return fault
}

func isCitation(arg any) bool {
	_, ok := arg.(Citation)
	return ok
}

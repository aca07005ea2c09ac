package codegen

import (
	"errors"
	"slices"

	"example.com/esla/codegen/internal/coverage"
	"example.com/esla/codegen/internal/funcs"
	"example.com/esla/codegen/internal/view"
	"example.com/esla/validator"
)

// Data returns, as JSON, the data that the first target's templates would see. With no names, that is the
// data for the whole farm. Otherwise name a dispatcher, a contract, or a contract and one of its services.
// The JSON is nil if the site is not valid, and the report then says why.
func Data(r Request, dispatcher, contract, service string) ([]byte, *validator.Report, error) {
	targets, err := r.loadTargets()
	if err != nil {
		return nil, nil, err
	}
	site, report, err := r.validate()
	if err != nil || !report.Valid() {
		return nil, report, err
	}
	data := newSiteData(site, r.At)
	_, base, err := targets[0].prepare(data)
	if err != nil {
		return nil, nil, err
	}
	wanted := scopeName{dispatcher: dispatcher, contract: contract, service: service}
	for _, scopeFolder := range slices.Concat([]string{""}, scopeFolders) {
		for _, scope := range data.scopes(base, scopeFolder) {
			if nameOf(scope.Scope) == wanted {
				return scope.JSON(), report, nil
			}
		}
	}
	return nil, nil, errors.New("the site has no such dispatcher, contract or service; " +
		"name a dispatcher, a contract, or a contract and its service")
}

// scopeName identifies a scope. All its fields are empty for the whole farm.
type scopeName struct{ dispatcher, contract, service string }

func nameOf(s *view.Scope) scopeName {
	var name scopeName
	if s.Dispatcher != nil {
		name.dispatcher = s.Dispatcher.Name
	}
	if s.Contract != nil {
		name.contract = s.Contract.Name
	}
	if s.Service != nil {
		name.service = s.Service.Name
	}
	return name
}

const referenceIntroduction = "# Template reference\n\n" +
	"<!-- Written by `esla templates reference`. -->\n\n" +
	"This page lists the data and the functions that a template can use, and the names in a `clauses.part`. " +
	"[Your own templates](../templates.md) shows how to use them.\n\n" +
	"To `if` and `with`, an absent field is false, and a maximum of 0 is true.\n\n"

// Reference returns the template reference in Markdown: the data, the functions and the clauses.
func Reference() string {
	return referenceIntroduction +
		"## Data\n" + view.Reference() +
		"\n## Functions\n\n" + funcs.Reference() +
		"\n## Clauses\n" + coverage.Reference()
}

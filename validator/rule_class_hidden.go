package validator

import (
	"cmp"
	"slices"

	"example.com/esla/model"
)

var classHidden = &rule{
	name: "class-hidden", severity: Warning, check: checkClassesShow,
	finds: "A request class that gets no request, because an earlier one takes them all or has the same matches.",
}

func checkClassesShow(a *audit) {
	for _, service := range a.Services() {
		taken := map[model.Match]string{}
		for _, class := range service.Classes {
			matches := class.Matches
			if len(matches) == 0 {
				matches = []model.Match{{}}
			}
			rival, all := taken[model.Match{}]
			if !all && !slices.ContainsFunc(matches, func(m model.Match) bool { return taken[m] == "" }) {
				rival = taken[matches[0]]
			}
			if rival != "" && class.Name.Given() {
				a.report(class.Name.At, "the class %q gets no request: %q comes first, and takes them", class.Name.Value, rival).
					Fix = "move it above that class, or change their matches"
			}
			for _, m := range matches {
				taken[m] = cmp.Or(taken[m], class.Name.Value)
			}
		}
	}
}

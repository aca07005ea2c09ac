package validator

import (
	"cmp"
	"slices"

	"example.com/esla/model"
)

var classHidden = &rule{
	name:     "class-hidden",
	severity: Warning,
	check:    checkHiddenClasses,
	finds:    "A request class that gets no request, because an earlier one takes them all or has the same matches.",
}

func checkHiddenClasses(a *audit) {
	for _, service := range a.Services() {
		// taken has the first class with each match. The zero Match takes every request.
		taken := map[model.Match]string{}
		for _, class := range service.Classes {
			matches := class.Matches
			if len(matches) == 0 {
				matches = []model.Match{{}}
			}
			earlier, takesAll := taken[model.Match{}]
			if !takesAll && !slices.ContainsFunc(matches, func(m model.Match) bool { return taken[m] == "" }) {
				earlier = taken[matches[0]]
			}
			if earlier != "" && class.Name.Given() {
				finding := a.report(class.Name.At, "the class %q gets no request: %q comes first, and takes them",
					class.Name.Value, earlier)
				finding.Fix = "move it above that class, or change their matches"
			}
			for _, m := range matches {
				taken[m] = cmp.Or(taken[m], class.Name.Value)
			}
		}
	}
}

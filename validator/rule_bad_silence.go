package validator

import (
	"slices"

	"example.com/esla/schema"
)

var badSilence = &rule{
	name:     "bad-silence",
	severity: Warning,
	check:    checkSilences,
	finds:    "An `esla:ignore` comment that names an error, or no rule at all.",
}

func checkSilences(a *audit) {
	var warnings []string
	severities := map[string]Severity{}
	for _, r := range a.rules {
		severities[r.name] = r.severity
		if r.severity == Warning {
			warnings = append(warnings, r.name)
		}
	}
	for _, silence := range a.Silences {
		switch severities[silence.Rule] {
		case Warning:
		case Error:
			finding := a.report(silence.At, "%s is an error, and an error cannot be silenced", silence.Rule)
			finding.Fix = "delete the comment"
		default:
			finding := a.report(silence.At, "there is no rule %q to silence", silence.Rule)
			finding.Fix = suggest(silence.Rule, warnings, "delete the comment")
		}
	}
}

// dropSilenced returns the findings without the warnings that an esla:ignore comment covers.
func dropSilenced(findings []Finding, silences []schema.Silence) []Finding {
	byFile := map[string][]schema.Silence{}
	for _, silence := range silences {
		byFile[silence.At.File] = append(byFile[silence.At.File], silence)
	}
	return slices.DeleteFunc(findings, func(f Finding) bool {
		return f.Severity == Warning && slices.ContainsFunc(byFile[f.At.File], func(s schema.Silence) bool {
			return s.Rule == f.Rule && s.Covers(f.At)
		})
	})
}

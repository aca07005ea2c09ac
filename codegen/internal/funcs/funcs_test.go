package funcs

import (
	"strings"
	"testing"
	"text/template"

	"example.com/esla/model/quantity"
)

// run returns the output of one action, or the text of its error.
func run(action string, dot any) string {
	var out strings.Builder
	parsed := template.Must(template.New("").Funcs(All()).Parse("{{" + action + "}}"))
	if err := parsed.Execute(&out, dot); err != nil {
		return err.Error()
	}
	return out.String()
}

func TestResults(t *testing.T) {
	for action, want := range map[string]string{
		`add 1 "2" 3`:          "6",
		`div 100 3 2`:          "16",
		`bits 3`:               "24",
		`atLeast "2.7" "2.10"`: "true",
		`shorten 2 "東京都"`:      "東京",
		`comment "a\\"`:        `a\.`,
		`haproxy "it's"`:       `'it'\''s'`,
		`json "é\u0085"`:       `"é\u0085"`,
		// 1.5 a second is 1 whole request in 1 s, and exactly 3 in 2 s.
		`periodFor .`:     "2",
		`requestsIn 61 .`: "91",
	} {
		if got := run(action, quantity.RequestPerSecond*3/2); got != want {
			t.Errorf("%s returns %s, want %s", action, got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for action, want := range map[string]string{
		`div 1 0`:                   "the divisor is not above 0",
		`mul 4000000000 4000000000`: "too large",
		`add 1 "two"`:               "not a whole number",
		`bytes .`:                   "absent",
		`atLeast "2.7" "new"`:       "not a version",
	} {
		if got := run(action, (*quantity.Bandwidth)(nil)); !strings.Contains(got, want) {
			t.Errorf("%s returns %s, want an error with %q", action, got, want)
		}
	}
}

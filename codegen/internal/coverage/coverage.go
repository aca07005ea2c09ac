// Package coverage says, clause by clause, what a target does with a site.
//
// A target has a table. The clauses come from the site, so one that the table
// forgets is still reported, as one that cannot be expressed.
package coverage

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"example.com/esla/codegen/internal/view"
	"example.com/esla/internal/base/spelling"
)

// The verdicts, from best to worst.
const (
	Enforces     = "enforces"
	States       = "states"
	Approximates = "approximates"
	// Ignores is for what is no promise, and is some other program's business.
	Ignores = "ignores"
	Cannot  = "cannot"
)

var verdicts = []string{Enforces, States, Approximates, Ignores, Cannot}

// Finding is what a target does with one clause of some services.
type Finding struct {
	Clause, Verdict, Note string
	Services              []*view.Service
}

// Table is a target's account of itself.
type Table []row

type row struct {
	clauses       []string
	conditions    []func(subject) bool
	verdict, note string
}

var rowShape = regexp.MustCompile(`^([\w*, -]+?)(?:\s+if\s+([\w !-]+))?:\s*(\w+)(?:\s*[.:]?\s+(.*))?$`)

// Parse reads lines of the form "clause, clause if condition !condition: verdict. A note".
func Parse(text string) (table Table, err error) {
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		r, err := parseRow(line)
		if err != nil {
			return nil, fmt.Errorf("%q: %w", line, err)
		}
		table = append(table, r)
	}
	return table, nil
}

func parseRow(line string) (row, error) {
	match := rowShape.FindStringSubmatch(line)
	if match == nil || !slices.Contains(verdicts, match[3]) {
		return row{}, fmt.Errorf(`write a row like "hosts if http: VERDICT. A note", with %s`, spelling.Join(verdicts, "or"))
	}
	r := row{clauses: strings.Fields(strings.ReplaceAll(match[1], ",", " ")), verdict: match[3], note: match[4]}
	for _, name := range r.clauses {
		if _, err := find("clause", name, clauses); err != nil && name != "*" {
			return r, err
		}
	}
	for word := range strings.FieldsSeq(match[2]) {
		name, negated := strings.CutPrefix(word, "!")
		condition, err := find("condition", name, slices.Concat(conditions, clauses))
		if err != nil {
			return r, err
		}
		r.conditions = append(r.conditions, func(s subject) bool { return condition.of(s) != negated })
	}
	return r, nil
}

func find(kind, name string, among []trait) (trait, error) {
	var names []string
	for _, t := range among {
		names = append(names, t.name)
		if t.name == name {
			return t, nil
		}
	}
	if meant, near := spelling.Nearest(name, names); near {
		return trait{}, fmt.Errorf("there is no %s %s; did you mean %s?", kind, name, meant)
	}
	return trait{}, fmt.Errorf("there is no %s %s; esla templates reference lists them", kind, name)
}

// Judge gives each clause of each service to the first row that has it.
func (t Table) Judge(farm *view.Farm) (findings []Finding) {
	pools := map[string]*view.Pool{}
	for _, pool := range farm.Pools {
		pools[pool.Name] = pool
	}
	var subjects []subject
	priorities := map[int]bool{}
	for _, contract := range farm.Contracts {
		for _, service := range contract.Services {
			subjects = append(subjects, subject{service, pools[service.Pool], farm, priorities})
			if service.Address != nil {
				priorities[service.Priority] = true
			}
		}
	}
	for _, clause := range clauses {
		rows := slices.DeleteFunc(slices.Clone(t), func(r row) bool { return !slices.Contains(r.clauses, clause.name) && r.clauses[0] != "*" })
		rows = append(rows, row{verdict: Cannot, note: "The target has nothing like it."})
		found := make([][]*view.Service, len(rows))
		for _, s := range subjects {
			if clause.of(s) {
				i := slices.IndexFunc(rows, func(r row) bool {
					return !slices.ContainsFunc(r.conditions, func(holds func(subject) bool) bool { return !holds(s) })
				})
				found[i] = append(found[i], s.Service)
			}
		}
		for i, services := range found {
			if services != nil {
				findings = append(findings, Finding{clause.name, rows[i].verdict, rows[i].note, services})
			}
		}
	}
	slices.SortStableFunc(findings, func(a, b Finding) int { return slices.Index(verdicts, a.Verdict) - slices.Index(verdicts, b.Verdict) })
	return findings
}

// Reference describes the clauses and the conditions, in Markdown.
func Reference() string {
	var out strings.Builder
	for i, traits := range [][]trait{clauses, conditions} {
		fmt.Fprintf(&out, "\n| %s | Is for a service that |\n|---|---|\n", []string{"Clause", "Condition"}[i])
		for _, t := range traits {
			fmt.Fprintf(&out, "| `%s` | %s |\n", t.name, t.means)
		}
	}
	return out.String()
}

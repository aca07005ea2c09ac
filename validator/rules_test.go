package validator

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/rogpeppe/go-internal/txtar"

	"example.com/esla/internal/testkit"
	"example.com/esla/model"
	"example.com/esla/schema"
)

// exampleTime is the instant from which every example is validated.
var exampleTime = time.Date(2027, time.January, 1, 0, 0, 0, 0, time.UTC)

// defaultCommand has the arguments of esla for an example that names no command.
const defaultCommand = "validate site"

// ruleExample is a change to the valid site in testdata/site that breaks one rule. It is read from
// testdata/rules/RULE.txtar, which starts with a paragraph of explanation, a blank line, and these settings:
//
//	at: FILE TEXT    the finding points at the last occurrence of TEXT in FILE
//	says: TEXT       the finding includes TEXT (any number of times)
//	also: RULE       the change breaks this other rule too (optional)
//	copy: FROM TO    the site gets a copy of a file before the changes (optional)
//	command: ARGS    the esla command that reports the finding (default: validate site)
//
// Each section of the archive is one hunk of a diff to the file that it names.
type ruleExample struct {
	explanation string
	at          string
	says        []string
	also        []string
	command     string
	hunks       []txtar.File
	// files has the content of the changed site.
	files map[string]string
}

// baseSite returns the content of each file of the valid site.
func baseSite(t *testing.T) map[string]string {
	t.Helper()
	files := map[string]string{}
	for _, name := range []string{"farm.xml", "layout.xml", "shop.xml"} {
		content, err := os.ReadFile(filepath.Join("testdata", "site", name))
		testkit.Check(t, err)
		files[name] = string(content)
	}
	return files
}

func readExample(t *testing.T, ruleName string) *ruleExample {
	t.Helper()
	archive, err := txtar.ParseFile(filepath.Join("testdata", "rules", ruleName+".txtar"))
	if err != nil {
		t.Fatalf("every rule needs a failing example: %v", err)
	}
	explanation, settings, _ := strings.Cut(string(archive.Comment), "\n\n")
	e := &ruleExample{explanation: explanation, command: defaultCommand, hunks: archive.Files, files: baseSite(t)}
	for line := range strings.Lines(settings) {
		key, value, _ := strings.Cut(strings.TrimSpace(line), ": ")
		switch key {
		case "at":
			e.at = value
		case "says":
			e.says = append(e.says, value)
		case "also":
			e.also = append(e.also, value)
		case "copy":
			from, to, _ := strings.Cut(value, " ")
			e.files[to] = e.files[from]
		case "command":
			e.command = value
		default:
			t.Fatalf("%s has the unknown setting %q", ruleName, key)
		}
	}
	for _, hunk := range e.hunks {
		e.files[hunk.Name] = applyHunk(t, e.files[hunk.Name], string(hunk.Data))
	}
	return e
}

// applyHunk returns a text with one hunk of a diff applied. The hunk's old lines must occur exactly once.
func applyHunk(t *testing.T, text, hunk string) string {
	t.Helper()
	var before, after strings.Builder
	for line := range strings.Lines(hunk) {
		if line[0] != '+' {
			before.WriteString(line[1:])
		}
		if line[0] != '-' {
			after.WriteString(line[1:])
		}
	}
	if n := strings.Count(text, before.String()); n != 1 {
		t.Fatalf("this hunk fits in %d places:\n%s", n, hunk)
	}
	return strings.Replace(text, before.String(), after.String(), 1)
}

// enterSite writes files to a new folder called site, and changes to its parent until the test ends.
func enterSite(t *testing.T, files map[string]string) {
	t.Helper()
	inSite := map[string]string{}
	for name, content := range files {
		inSite[filepath.Join("site", name)] = content
	}
	t.Chdir(testkit.Folder(t, inSite))
}

// validatePaths validates some paths as the validate command does.
func validatePaths(t *testing.T, paths ...string) *Report {
	t.Helper()
	sites, err := model.Find(paths, "", "")
	testkit.Check(t, err)
	report, err := ValidateAll(sites, exampleTime)
	testkit.Check(t, err)
	return report
}

// validate writes the example's site, and validates it as the example's command would.
func (e *ruleExample) validate(t *testing.T) *Report {
	t.Helper()
	enterSite(t, e.files)
	command, path, _ := strings.Cut(e.command, " ")
	if command != "simulate" {
		return validatePaths(t, path)
	}
	files := model.SiteFiles(path)
	files.Workload = filepath.Join(path, model.WorkloadName)
	site, err := model.Load(files)
	testkit.Check(t, err)
	return Validate(site, exampleTime)
}

// position returns where the example's finding should be.
func (e *ruleExample) position(t *testing.T) schema.Position {
	t.Helper()
	file, text, _ := strings.Cut(e.at, " ")
	offset := strings.LastIndex(e.files[file], text)
	if offset < 0 {
		t.Fatalf("%s does not have %q", file, text)
	}
	lines := strings.Split(e.files[file][:offset], "\n")
	return schema.Position{
		File:   filepath.Join("site", file),
		Line:   len(lines),
		Column: utf8.RuneCountInString(lines[len(lines)-1]) + 1,
	}
}

// written returns a report in a format.
func written(t *testing.T, report *Report, formatName string) string {
	t.Helper()
	format, err := FormatNamed(formatName, false)
	testkit.Check(t, err)
	var out strings.Builder
	testkit.Check(t, format.Write(&out, report))
	return out.String()
}

func TestBaseSiteIsValid(t *testing.T) {
	enterSite(t, baseSite(t))
	report := validatePaths(t, "site")
	if len(report.Findings) > 0 {
		t.Error(written(t, report, "text"))
	}
	var peaks []string
	for _, c := range report.Capacity {
		peaks = append(peaks, fmt.Sprintf("%s: %s of %s", c.Subject(), c.Format(c.Peak), c.Format(c.Limit)))
	}
	want := []string{"farm bandwidth: 6 MB/s of 10 MB/s", "pool web throughput: 80/s of 100/s"}
	if !slices.Equal(peaks, want) {
		t.Errorf("the peaks are %q, want %q", peaks, want)
	}
}

func TestEveryRuleFindsItsExample(t *testing.T) {
	for _, r := range rules {
		t.Run(r.name, func(t *testing.T) {
			example := readExample(t, r.name)
			report := example.validate(t)
			findings := slices.DeleteFunc(slices.Clone(report.Findings), func(f Finding) bool {
				return slices.Contains(example.also, f.Rule)
			})
			if len(findings) != 1 || findings[0].Rule != r.name {
				t.Fatalf("want one finding of this rule, got:\n%s", written(t, report, "text"))
			}
			finding := findings[0]
			if want := example.position(t); finding.At != want {
				t.Errorf("the finding is at %s, want %s", finding.At, want)
			}
			for _, words := range example.says {
				if !strings.Contains(finding.fullText(), words) {
					t.Errorf("the finding does not say %q:\n%s", words, finding.fullText())
				}
			}
			if report.Valid() != (r.severity == Warning) {
				t.Errorf("Valid is %v after one %s", report.Valid(), r.severity)
			}
		})
	}
}

func TestEveryExampleHasARule(t *testing.T) {
	entries, err := os.ReadDir(filepath.Join("testdata", "rules"))
	testkit.Check(t, err)
	for _, entry := range entries {
		if !slices.ContainsFunc(rules, func(r *rule) bool { return r.name+".txtar" == entry.Name() }) {
			t.Errorf("%s is named after no rule", entry.Name())
		}
	}
}

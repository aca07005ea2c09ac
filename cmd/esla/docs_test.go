package main

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/esla/internal/testkit"
)

const repository = "../.."

func output(args ...string) string {
	command := exec.Command("esla", args...)
	command.Dir = repository
	text, _ := command.CombinedOutput() // some examples show a failure
	return string(text)
}

func TestReferencePagesAreCurrent(t *testing.T) {
	for page, command := range map[string]string{
		"contract":  "schema --format markdown contract",
		"farm":      "schema --format markdown farm",
		"layout":    "schema --format markdown layout",
		"house":     "schema --format markdown house",
		"workload":  "schema --format markdown workload",
		"templates": "templates reference",
		"rules":     "validate --rules",
	} {
		path := "docs/reference/" + page + ".md"
		if text, _ := os.ReadFile(filepath.Join(repository, path)); string(text) != output(strings.Fields(command)...) {
			t.Errorf("the page is out of date; run: go run ./cmd/esla %s > %s", command, path)
		}
	}
}

var example = regexp.MustCompile("(?s)```console\n\\$ esla ([^\n]*)\n(.*?)```")

func TestExamplesShowWhatEslaPrints(t *testing.T) {
	pages, _ := filepath.Glob(filepath.Join(repository, "docs", "*.md"))
	examples := 0
	for _, page := range append(pages, filepath.Join(repository, "README.md")) {
		text, err := os.ReadFile(page)
		testkit.Check(t, err)
		for _, match := range example.FindAllStringSubmatch(string(text), -1) {
			examples++
			if got := output(strings.Fields(match[1])...); got != match[2] {
				t.Errorf("%s: esla %s prints:\n%s", page, match[1], got)
			}
		}
	}
	if examples == 0 {
		t.Error("found no example")
	}
}

func TestSamplesAreValidAndCanonical(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(repository, "samples", "*", "*.xml"))
	for _, args := range [][]string{{"validate", "--strict", filepath.Join(repository, "samples")}, append([]string{"fmt", "--check"}, files...)} {
		if text, err := exec.Command("esla", args...).CombinedOutput(); err != nil {
			t.Errorf("esla %s: %v\n%s", args[0], err, text)
		}
	}
}

var pipelineCommand = regexp.MustCompile(`(?m)(?:- |run: |entry: )esla (validate [^>\n]*)`)

func TestPipelineSamplesRun(t *testing.T) {
	folder := t.TempDir()
	testkit.Check(t, os.CopyFS(filepath.Join(folder, "site"), os.DirFS(filepath.Join(repository, "samples", "four-firms"))))
	for _, name := range []string{"github-actions.yml", "gitlab-ci.yml", "pre-commit-config.yaml"} {
		text, err := os.ReadFile(filepath.Join(repository, "samples", "ci", name))
		testkit.Check(t, err)
		match := pipelineCommand.FindStringSubmatch(string(text))
		if match == nil {
			t.Fatalf("%s does not validate", name)
		}
		command := exec.Command("esla", strings.Fields(match[1])...)
		command.Dir = folder
		if text, err := command.CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%s", name, err, text)
		}
	}
}

var link = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)

func TestLinksLeadToPagesAndHeadingsThatAreShipped(t *testing.T) {
	pages, _ := filepath.Glob(filepath.Join(repository, "docs", "*", "*.md"))
	more, _ := filepath.Glob(filepath.Join(repository, "docs", "*.md"))
	shipped := regexp.MustCompile(`^\.\./\.\./(docs|samples|\w+\.md$)`)
	for _, page := range slices.Concat(pages, more, []string{filepath.Join(repository, "README.md"), filepath.Join(repository, "CONTRIBUTING.md")}) {
		text, err := os.ReadFile(page)
		testkit.Check(t, err)
		for _, match := range link.FindAllStringSubmatch(string(text), -1) {
			target := filepath.Join(filepath.Dir(page), cmp.Or(match[1], filepath.Base(page)))
			content, _ := os.ReadFile(target)
			headings := strings.NewReplacer(" ", "-", "'", "", "`", "", ":", "", ",", "", "/", "").Replace(strings.ToLower(string(content)))
			if _, err := os.Stat(target); err != nil || !shipped.MatchString(filepath.ToSlash(target)) || match[2] != "" && !strings.Contains(headings, "#-"+match[2]+"\n") {
				t.Errorf("%s has the link %s", page, match[0])
			}
		}
	}
}

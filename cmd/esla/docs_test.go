package main

import (
	"cmp"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/esla/internal/testkit"
)

// repository is the path from this package to the root of the repository.
const repository = "../.."

var updateManual = flag.Bool("update", false, "rewrite the manual's reference pages, outputs and sample files")

// filesMatching returns the files that match any of the patterns, which are relative to the repository.
func filesMatching(t *testing.T, patterns ...string) []string {
	t.Helper()
	var files []string
	for _, pattern := range patterns {
		matches, err := filepath.Glob(filepath.Join(repository, pattern))
		testkit.Check(t, err)
		if len(matches) == 0 {
			t.Fatalf("no file matches %s", pattern)
		}
		files = append(files, matches...)
	}
	return files
}

// writtenPages returns the pages of the manual, without the reference pages, which are generated.
func writtenPages(t *testing.T) []string {
	t.Helper()
	return filesMatching(t, "README.md", "CONTRIBUTING.md", "docs/*.md", "docs/guides/*.md")
}

func readText(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	testkit.Check(t, err)
	return string(content)
}

// comparePage fails the test at the first line where a page differs from want. With -update, it rewrites the page.
func comparePage(t *testing.T, page, want string) {
	t.Helper()
	got := readText(t, page)
	if got == want {
		return
	}
	if *updateManual {
		testkit.Check(t, os.WriteFile(page, []byte(want), 0o644))
		return
	}
	gotLines := append(strings.Split(got, "\n"), "(the end of the page)")
	wantLines := append(strings.Split(want, "\n"), "(the end of the page)")
	line := 0
	for gotLines[line] == wantLines[line] {
		line++
	}
	t.Errorf("%s:%d is out of date. It has\n%s\nand should have\n%s\nRun: go test ./cmd/esla -run Manual -update",
		page, line+1, gotLines[line], wantLines[line])
}

func TestManualReferencePagesAreCurrent(t *testing.T) {
	for page, args := range map[string]string{
		"contract":  "schema --format markdown contract",
		"farm":      "schema --format markdown farm",
		"layout":    "schema --format markdown layout",
		"house":     "schema --format markdown house",
		"workload":  "schema --format markdown workload",
		"templates": "templates reference",
		"rules":     "validate --rules",
	} {
		want := testkit.Run(t, "esla", strings.Fields(args)...)
		comparePage(t, filepath.Join(repository, "docs", "reference", page+".md"), want)
	}
}

// sampleBlock matches a code block below a comment that names a sample file. Its groups are the comment with the
// opening fence, the word "file" or "excerpt", the sample's path in the repository, and the text of the block.
var sampleBlock = regexp.MustCompile("(?s)(<!-- (file|excerpt): (\\S+) -->\n```\\w*\n)(.*?)```")

func TestManualShowsSampleFilesAsTheyAre(t *testing.T) {
	for _, page := range writtenPages(t) {
		want := sampleBlock.ReplaceAllStringFunc(readText(t, page), func(block string) string {
			match := sampleBlock.FindStringSubmatch(block)
			opening := match[1]
			kind := match[2]
			path := match[3]
			shown := match[4]
			sample := readText(t, filepath.Join(repository, path))
			if kind == "file" {
				return opening + sample + "```"
			}
			if !isExcerpt(shown, sample) {
				t.Errorf("%s shows lines that are not in %s:\n%s", page, path, shown)
			}
			return block
		})
		comparePage(t, page, want)
	}
}

// isExcerpt reports whether the lines of excerpt occur in text in the same order, apart from their indentation.
// A line with only "…" stands for lines that are left out.
func isExcerpt(excerpt, text string) bool {
	unindent := func(s string) string { return strings.Join(strings.Fields(s), " ") }
	rest := unindent(text)
	for part := range strings.SplitSeq(excerpt, "…") {
		_, after, found := strings.Cut(rest, unindent(part))
		if !found {
			return false
		}
		rest = after
	}
	return true
}

func TestSamplesAreValidAndCanonical(t *testing.T) {
	testkit.Run(t, "esla", "validate", "--strict", filepath.Join(repository, "samples"))
	testkit.Run(t, "esla", append([]string{"fmt", "--check"}, filesMatching(t, "samples/*/*.xml")...)...)
}

var pipelineCommand = regexp.MustCompile(`(?m)(?:- |run: |entry: )esla (validate [^>\n]*)`)

func TestPipelineSamplesRun(t *testing.T) {
	folder := t.TempDir()
	site := os.DirFS(filepath.Join(repository, "samples", "four-firms"))
	testkit.Check(t, os.CopyFS(filepath.Join(folder, "site"), site))
	for _, name := range []string{"github-actions.yml", "gitlab-ci.yml", "pre-commit-config.yaml"} {
		match := pipelineCommand.FindStringSubmatch(readText(t, filepath.Join(repository, "samples", "ci", name)))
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

var (
	// relativeLink matches the target of a Markdown link with no scheme. Its groups are the path and the anchor.
	relativeLink = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	// shippedPath matches the paths that packaging/build puts in a release.
	shippedPath = regexp.MustCompile(`^\.\./\.\./(docs|samples|\w+\.md$)`)
	// headingToAnchor turns a heading in lower case into the anchor that GitHub gives it.
	headingToAnchor = strings.NewReplacer(" ", "-", "'", "", "`", "", ":", "", ",", "", "/", "")
)

func TestManualLinksLeadToPagesAndHeadingsThatAreShipped(t *testing.T) {
	for _, page := range slices.Concat(writtenPages(t), filesMatching(t, "docs/reference/*.md")) {
		for _, match := range relativeLink.FindAllStringSubmatch(readText(t, page), -1) {
			target := filepath.Join(filepath.Dir(page), cmp.Or(match[1], filepath.Base(page)))
			anchor := match[2]
			_, err := os.Stat(target)
			switch {
			case err != nil:
				t.Errorf("%s has the link %s: %v", page, match[0], err)
			case !shippedPath.MatchString(filepath.ToSlash(target)):
				t.Errorf("%s has the link %s, to a file that is not in a release", page, match[0])
			case anchor != "" && !hasHeading(readText(t, target), anchor):
				t.Errorf("%s has the link %s, to a heading that does not exist", page, match[0])
			}
		}
	}
}

// hasHeading reports whether a page has a heading with the anchor.
func hasHeading(page, anchor string) bool {
	return strings.Contains(headingToAnchor.Replace(strings.ToLower(page)), "#-"+anchor+"\n")
}

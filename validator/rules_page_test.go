package validator

import (
	"flag"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"

	"example.com/esla/internal/testkit"
)

var update = flag.Bool("update", false, "rewrite docs/reference/rule-examples.md")

const (
	examplesPage  = "../docs/reference/rule-examples.md"
	updateCommand = "go test ./validator -run TestExamplesPageIsCurrent -update"

	examplesIntroduction = "# Rule examples\n\n" +
		"<!-- Written from validator/testdata by `" + updateCommand + "`. -->\n\n" +
		"Each [rule](rules.md) is shown with a change that breaks it, and the finding that esla then prints.\n" +
		"Every change is made to [one small valid site](#the-valid-site), in a folder called `site`.\n" +
		"Unless an example says otherwise, the command is `esla validate site --at 2027-01-01`.\n" +
		"The summary lines that follow the findings are left out.\n"
)

func TestExamplesPageIsCurrent(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the page shows Unix paths and error messages")
	}
	var page strings.Builder
	page.WriteString(examplesIntroduction)
	for _, r := range rules {
		// A subtest restores the working folder, which each example changes.
		t.Run(r.name, func(t *testing.T) { writeExample(t, &page, r) })
	}
	page.WriteString("\n## The valid site\n")
	site := baseSite(t)
	for _, name := range []string{"farm.xml", "layout.xml", "shop.xml"} {
		fmt.Fprintf(&page, "\n`site/%s`\n\n```xml\n%s```\n", name, site[name])
	}

	if *update && !t.Failed() {
		testkit.Check(t, os.WriteFile(examplesPage, []byte(page.String()), 0o644))
	}
	published, err := os.ReadFile(examplesPage)
	testkit.Check(t, err)
	if string(published) != page.String() {
		t.Errorf("the page is out of date; run: %s", updateCommand)
	}
}

// writeExample writes a rule's section of the page.
func writeExample(t *testing.T, page *strings.Builder, r *rule) {
	t.Helper()
	example := readExample(t, r.name)
	fmt.Fprintf(page, "\n## `%s`\n\n**Finds (%s):** %s\n\n%s\n", r.name, r.severity, r.finds, example.explanation)
	if len(example.hunks) > 0 {
		page.WriteString("\n```diff\n")
		for _, hunk := range example.hunks {
			fmt.Fprintf(page, "@@ site/%s @@\n%s", hunk.Name, hunk.Data)
		}
		page.WriteString("```\n")
	}
	if example.command != defaultCommand {
		fmt.Fprintf(page, "\n`esla %s --at 2027-01-01` prints:\n", example.command)
	}
	// A blank line follows each finding, so the summary is what comes after the last blank line.
	output := written(t, example.validate(t), "text")
	findings := output[:strings.LastIndex(output, "\n\n")+1]
	fmt.Fprintf(page, "\n```text\n%s```\n", findings)
}

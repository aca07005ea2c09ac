package validator

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"

	"example.com/esla/internal/testkit"
	"example.com/esla/schema"
)

// sampleReport returns a report with an error and a warning, whose text has characters that each format must escape.
func sampleReport() *Report {
	return &Report{
		Findings: []Finding{
			{
				Rule:     "bad-value",
				Severity: Error,
				At:       schema.Position{File: "a, b.xml", Line: 3, Column: 5},
				Message:  "101% of <[x]>",
				Details:  []string{"see {0}"},
				Fix:      "write 100%",
				source:   "\t日本 <x>",
				caret:    len("\t日本 "),
			},
			{
				Rule:     "expired-contract",
				Severity: Warning,
				At:       schema.Position{File: "old.xml", Line: 7, Column: 1},
				Message:  "it has expired",
			},
		},
		Capacity: []Capacity{
			{Site: "site", Resource: Bandwidth, Scope: "farm", Limit: 10e6, Peak: 6e6, At: exampleTime},
		},
		sites: [][]string{{"farm.xml", "a, b.xml", "old.xml"}},
	}
}

func wantText(t *testing.T, got string, wantLines ...string) {
	t.Helper()
	if want := strings.Join(wantLines, "\n") + "\n"; got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

// wantJSON checks that the value at a path of keys and indexes in a document equals some JSON.
func wantJSON(t *testing.T, document, want string, path ...any) {
	t.Helper()
	var got, wanted any
	testkit.Check(t, json.Unmarshal([]byte(document), &got))
	testkit.Check(t, json.Unmarshal([]byte(want), &wanted))
	for _, step := range path {
		switch step := step.(type) {
		case string:
			got = got.(map[string]any)[step]
		case int:
			got = got.([]any)[step]
		}
	}
	if !reflect.DeepEqual(got, wanted) {
		t.Errorf("%v is %v, want %v", path, got, wanted)
	}
}

func TestTextFormat(t *testing.T) {
	// The caret is 9 columns in: 4 for the tab, 2 for each wide letter, and 1 for the space.
	wantText(t, written(t, sampleReport(), "text"),
		"a, b.xml:3:5: error: 101% of <[x]> [bad-value]",
		"    3 |     日本 <x>",
		"      |          ^",
		"  see {0}",
		"  fix: write 100%",
		"",
		"old.xml:7:1: warning: it has expired [expired-contract]",
		"",
		"farm bandwidth: peak 6 MB/s of 10 MB/s, first on Fri 2027-01-01 00:00 UTC",
		"not valid: 1 error and 1 warning in 3 documents")
}

func TestTextHasOnlyItsOwnEscapeCodes(t *testing.T) {
	report := sampleReport()
	report.Findings[0].Message = "\x1b[2J"
	if text := written(t, report, "text"); strings.Contains(text, "\x1b") {
		t.Errorf("plain text has an escape code: %q", text)
	}
	var coloured strings.Builder
	testkit.Check(t, Text(true).Write(&coloured, report))
	if text := coloured.String(); !strings.Contains(text, "\x1b[1;31merror:") || strings.Contains(text, "\x1b[2J") {
		t.Errorf("want a red severity, and no code from the message: %q", text)
	}
}

func TestJSONFormat(t *testing.T) {
	wantJSON(t, written(t, sampleReport(), "json"), `{
		"valid": false,
		"capacity": [{"resource": "bandwidth", "scope": "farm", "site": "site", "limit": 10000000, "peak": 6000000,
			"at": "2027-01-01T00:00:00Z", "levels": []}],
		"findings": [
			{"rule": "bad-value", "severity": "error", "file": "a, b.xml", "line": 3, "column": 5,
				"message": "101% of <[x]>", "details": ["see {0}"], "fix": "write 100%"},
			{"rule": "expired-contract", "severity": "warning", "file": "old.xml", "line": 7, "column": 1,
				"message": "it has expired"}]}`)
	wantJSON(t, written(t, &Report{}, "json"), `{"valid": true, "capacity": [], "findings": []}`)
}

func TestSARIFFormat(t *testing.T) {
	log := written(t, sampleReport(), "sarif")
	wantJSON(t, log, `"2.1.0"`, "version")
	// bad-value is the eighth rule of the reference.
	wantJSON(t, log, `"bad-value"`, "runs", 0, "tool", "driver", "rules", 7, "id")
	wantJSON(t, log, `{
		"ruleId": "bad-value", "ruleIndex": 7, "level": "error",
		"message": {"text": "101% of <\\[x\\]>\nsee {{0}}\nfix: write 100%"},
		"locations": [{"physicalLocation": {
			"artifactLocation": {"uri": "a,%20b.xml"}, "region": {"startLine": 3, "startColumn": 5}}}]}`,
		"runs", 0, "results", 0)
	wantJSON(t, log, `"warning"`, "runs", 0, "results", 1, "level")
	wantJSON(t, written(t, &Report{}, "sarif"), `[]`, "runs", 0, "results")
}

func TestGitHubFormat(t *testing.T) {
	wantText(t, written(t, sampleReport(), "github"),
		"::error file=a%2C b.xml,line=3,col=5,title=bad-value::101%25 of <[x]>%0Asee {0}%0Afix: write 100%25",
		"::warning file=old.xml,line=7,col=1,title=expired-contract::it has expired")
}

func TestJUnitFormat(t *testing.T) {
	var suites struct {
		Tests    int `xml:"tests,attr"`
		Failures int `xml:"failures,attr"`
		Cases    []struct {
			File    string `xml:"file,attr"`
			Name    string `xml:"name,attr"`
			Failure struct {
				Type string `xml:"type,attr"`
			} `xml:"failure"`
		} `xml:"testsuite>testcase"`
	}
	testkit.Check(t, xml.Unmarshal([]byte(written(t, sampleReport(), "junit")), &suites))
	if suites.Tests != 3 || suites.Failures != 1 {
		t.Errorf("got %d tests and %d failures, want 3 and 1", suites.Tests, suites.Failures)
	}
	var cases strings.Builder
	for _, c := range suites.Cases {
		cases.WriteString(c.File + "|" + c.Name + "|" + c.Failure.Type + "\n")
	}
	wantText(t, cases.String(),
		"a, b.xml|3:5 101% of <[x]>|bad-value",
		"old.xml|7:1 it has expired|",
		"farm.xml|valid|")
}

func TestStrictMakesAWarningFailInEveryFormat(t *testing.T) {
	report := sampleReport()
	report.Findings = report.Findings[1:]
	for format, failure := range map[string]string{
		"text":   "not valid:",
		"json":   `"valid": false`,
		"sarif":  "\"level\": \"error\",\n          \"message\"",
		"junit":  "<failure",
		"github": "::error ",
	} {
		for _, strict := range []bool{false, true} {
			report.Strict = strict
			if text := written(t, report, format); strings.Contains(text, failure) != strict {
				t.Errorf("with Strict %v, %s is:\n%s", strict, format, text)
			}
		}
	}
}

func TestUnknownFormatListsTheKnownOnes(t *testing.T) {
	_, err := FormatNamed("yaml", false)
	if err == nil || !strings.Contains(err.Error(), "text, json, sarif, junit or github") {
		t.Errorf("got %v", err)
	}
}

func TestWriteReturnsTheWritersError(t *testing.T) {
	reader, writer := io.Pipe()
	testkit.Check(t, reader.Close())
	if err := Text(false).Write(writer, sampleReport()); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

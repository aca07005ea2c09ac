package validator

import (
	"bufio"
	"encoding/xml"
	"fmt"
)

type junitSuites struct {
	XMLName  xml.Name   `xml:"testsuites"`
	Tests    int        `xml:"tests,attr"`
	Failures int        `xml:"failures,attr"`
	Suite    junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Class   string        `xml:"classname,attr"`
	Name    string        `xml:"name,attr"`
	File    string        `xml:"file,attr"`
	Failure *junitFailure `xml:"failure"`
	Output  string        `xml:"system-out,omitempty"`
}

type junitFailure struct {
	Rule    string `xml:"type,attr"`
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// writeJUnit makes a test case of each finding, and a passing one of each
// document with none. Names include the message, since some CI systems drop
// cases that share one.
func writeJUnit(w *bufio.Writer, r *Report) error {
	suite := junitSuite{Name: "esla validate"}
	listed := map[string]bool{}
	for _, f := range r.Findings {
		listed[f.At.File] = true
		test := junitCase{Class: f.At.File, File: f.At.File, Name: fmt.Sprintf("%d:%d %s", f.At.Line, f.At.Column, f.Message)}
		if text := fmt.Sprintf("%s: %s: %s", f.At, f.Severity, f.prose()); r.fails(f) {
			test.Failure = &junitFailure{f.Rule, f.Message, text}
			suite.Failures++
		} else {
			test.Output = text
		}
		suite.Cases = append(suite.Cases, test)
	}
	for _, site := range r.sites {
		for _, file := range site {
			if !listed[file] {
				listed[file] = true
				suite.Cases = append(suite.Cases, junitCase{Class: file, File: file, Name: "valid"})
			}
		}
	}
	suite.Tests = len(suite.Cases)
	text, err := xml.MarshalIndent(junitSuites{Tests: suite.Tests, Failures: suite.Failures, Suite: suite}, "", "  ")
	fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	return err
}

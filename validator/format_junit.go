package validator

import (
	"bufio"
	"encoding/xml"
	"fmt"
)

// junitSuites is the root element of a JUnit XML report.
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

// writeJUnit writes a test case for each finding, and a passing test case for each document with no findings. A
// case's name includes the message, because some CI systems drop cases that share a name.
func writeJUnit(w *bufio.Writer, r *Report) error {
	suite := junitSuite{Name: "esla validate"}
	listed := map[string]bool{}
	for _, f := range r.Findings {
		listed[f.At.File] = true
		name := fmt.Sprintf("%d:%d %s", f.At.Line, f.At.Column, f.Message)
		test := junitCase{Class: f.At.File, File: f.At.File, Name: name}
		text := fmt.Sprintf("%s: %s: %s", f.At, f.Severity, f.fullText())
		if r.fails(f) {
			test.Failure = &junitFailure{Rule: f.Rule, Message: f.Message, Text: text}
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
	if err != nil {
		return err
	}
	fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	return nil
}

package testkit

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func party(role string) string {
	return `<Role Name="` + role + `"><RolePlayer MemberId="1" IdCodeType="ZZ"><OrganizationName>Sample ` + role + `</OrganizationName>` +
		`<Contact Type="MainContact"><Name>Desk</Name><Address><AddressLine/><City/><State/><Zip/><Country/></Address>` +
		`<EMail>desk@sample.example</EMail><Telephone/><Fax/></Contact></RolePlayer></Role>`
}

var shorthand = regexp.MustCompile(`\{(\w+) ?([^{}\n]*)\}`)

// Expand writes out the long parts of a document that a test does not care
// about, each on the line of its shorthand:
//
//	{contract NAME}, {contract NAME START END}, with - for no date; {end}
//	{role Customer}; {parties}
//	{at 127.0.0.1 80}, {at 127.0.0.1 80 PRIORITY}
//	{bandwidth 1 MB/s}; {throughput 10}
func Expand(document string) string {
	return shorthand.ReplaceAllStringFunc(document, func(text string) string {
		match := shorthand.FindStringSubmatch(text)
		words := strings.Fields(match[2])
		parties := "<RoleSection>" + party("Customer") + party("Server") + "</RoleSection>"
		switch match[1] {
		case "contract":
			return "<ESLA><InformationSection>" + element("ContractName", words[0]) + duration(words[1:]) +
				"</InformationSection>" + parties + "<ServicesSection>"
		case "end":
			return "</ServicesSection></ESLA>"
		case "role":
			return party(words[0])
		case "parties":
			return parties
		case "at":
			return element("ClusterAddress", words[0]) + element("Port", words[1]) + element("Priority", append(words, "10")[2])
		case "bandwidth":
			return guarantee("GuaranteedBandwidth", match[2])
		case "throughput":
			return guarantee("GuaranteedThroughput", match[2])
		}
		return text
	})
}

func element(name, content string) string {
	if content == "-" {
		return ""
	}
	return fmt.Sprintf("<%s>%s</%[1]s>", name, content)
}

func duration(dates []string) string {
	if len(dates) == 0 {
		return ""
	}
	return element("Duration", element("StartDate", dates[0])+element("EndDate", dates[1]))
}

func guarantee(name, amount string) string {
	return element(name, element("GuaranteedValue", amount)+
		"<Availability><RunningInterval>100</RunningInterval><SampleInterval>2</SampleInterval><Limit>.95</Limit></Availability>")
}

// Folder writes documents, expanded, to a new temporary folder.
func Folder(tb testing.TB, documents map[string]string) string {
	tb.Helper()
	folder := tb.TempDir()
	for name, text := range documents {
		path := filepath.Join(folder, name)
		Check(tb, os.MkdirAll(filepath.Dir(path), 0o755))
		Check(tb, os.WriteFile(path, []byte(Expand(text)), 0o644))
	}
	return folder
}

// Check ends the test if a step of its setup failed.
func Check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

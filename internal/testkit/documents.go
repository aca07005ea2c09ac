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
	return `<Role Name="` + role + `"><RolePlayer MemberId="1" IdCodeType="ZZ">` +
		`<OrganizationName>Sample ` + role + `</OrganizationName><Contact Type="MainContact"><Name>Desk</Name>` +
		`<Address><AddressLine/><City/><State/><Zip/><Country/></Address>` +
		`<EMail>desk@sample.example</EMail><Telephone/><Fax/></Contact></RolePlayer></Role>`
}

var shorthand = regexp.MustCompile(`\{(\w+) ?([^{}\n]*)\}`)

// Expand replaces shorthands in a document by the verbose XML that most tests do not care about. An expansion has no
// line breaks, so line numbers stay as they are. The shorthands are:
//
//	{contract NAME}             a contract, up to the start of its services
//	{contract NAME START END}   the same with a term, in which - omits a date
//	{end}                       the end of a contract, after its services
//	{role Customer}             one party
//	{parties}                   the role section, with both parties
//	{at 127.0.0.1 80}           a service's address and port, with priority 10
//	{at 127.0.0.1 80 PRIORITY}  the same with another priority
//	{bandwidth 1 MB/s}          a bandwidth guarantee
//	{throughput 10}             a throughput guarantee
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
			priority := "10"
			if len(words) > 2 {
				priority = words[2]
			}
			return element("ClusterAddress", words[0]) + element("Port", words[1]) + element("Priority", priority)
		case "bandwidth":
			return guarantee("GuaranteedBandwidth", match[2])
		case "throughput":
			return guarantee("GuaranteedThroughput", match[2])
		}
		return text
	})
}

// element returns an XML element, or "" if content is "-".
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
	const availability = "<RunningInterval>100</RunningInterval><SampleInterval>2</SampleInterval><Limit>.95</Limit>"
	return element(name, element("GuaranteedValue", amount)+element("Availability", availability))
}

// Folder writes documents to a new temporary folder, and returns its path. It passes each document through Expand.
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

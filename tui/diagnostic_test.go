package tui

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// webService is a contract's only service. The tests below damage one part of it at a time.
const webService = `<HTTPService Name="web">{at 127.0.0.1 8080}
<Event Value="Initial"><ResourceList>{bandwidth 1 MB/s}</ResourceList></Event></HTTPService>`

// contractWith returns a contract in which one replacement has been made to webService.
func contractWith(name, old, replacement string) string {
	service := strings.Replace(webService, old, replacement, 1)
	return "{contract " + name + " 2027-01-01 2027-12-31}\n" + service + "{end}"
}

// diagnosticsOf opens one document of the starter site, to which some documents have been added.
func diagnosticsOf(t *testing.T, name string, documents map[string]string) (*editor, []diagnostic) {
	t.Helper()
	e := openSession(t, starterSite(t, documents), name).editor
	e.assessNow()
	return e, e.diagnostics
}

// diagnosticWithText returns the diagnostic that has exactly the given text.
func diagnosticWithText(t *testing.T, diagnostics []diagnostic, text string) diagnostic {
	t.Helper()
	i := slices.IndexFunc(diagnostics, func(d diagnostic) bool { return d.text == text })
	if i < 0 {
		t.Fatalf("no diagnostic says %q in %+v", text, diagnostics)
	}
	return diagnostics[i]
}

func TestDiagnosticsHaveLabelsAndNoXMLOrLineNumbers(t *testing.T) {
	const address = "{at 127.0.0.1 8080}"
	ftpService := strings.NewReplacer("web", "files", "HTTP", "FTP").Replace(webService)
	for name, c := range map[string]struct{ old, replacement, want string }{
		"bad value": {
			old:         address,
			replacement: address + `<Report Recipient="nobody"/>`,
			want:        `"nobody" is not one mail address. Write it like ops@shop.example.`,
		},
		"missing attribute": {
			old:  ` Name="web"`,
			want: "“Web site” has no “Service name”.",
		},
		"missing element": {
			old:         address,
			replacement: "<Port>8080</Port><Priority>10</Priority>",
			want:        "“Web site” has no “Address”.",
		},
		"repeated element": {
			old:         address,
			replacement: address + "<ClusterAddress>127.0.0.2</ClusterAddress>",
			want:        "HTTPService already has “Address”. Keep one.",
		},
		"missing alternative": {
			old: "{bandwidth 1 MB/s}",
			replacement: "<GuaranteedBandwidth><GuaranteedValue>1 MB/s</GuaranteedValue><Availability>" +
				"<RunningInterval>1 min</RunningInterval><Limit>99%</Limit></Availability></GuaranteedBandwidth>",
			want: "“How it is judged” has no “Sample interval” or “Samples”. Add one.",
		},
		"fix in XML": {
			old:         address,
			replacement: address + "<Grade>Gold</Grade>",
			want:        "HTTPService has no element Grade.",
		},
		"question": {
			old:         address,
			replacement: address + "<Hoost>shop.example</Hoost>",
			want:        "HTTPService has no element Hoost; did you mean Host?",
		},
		"line cited at the end": {
			old:         "</ResourceList>",
			replacement: "<MaximumBandwidth>0</MaximumBandwidth></ResourceList>",
			want: "The maximum bandwidth of 0 bit/s is below the 8 Mbit/s guaranteed. " +
				"Raise the maximum to at least 8 Mbit/s, or lower the guarantee.",
		},
		"line cited after a comma": {
			old:         "</Event>",
			replacement: `</Event><Event Value="Initial"><ResourceList/></Event>`,
			want:        `The service already has a level "Initial". Rename or delete one of them.`,
		},
		"line cited in parentheses": {
			old:         "</HTTPService>",
			replacement: "</HTTPService>" + ftpService,
			want: `The services "files" and "web" both take the traffic for 127.0.0.1:8080. ` +
				"Give one of them another address or port.",
		},
		"a value that reads like a citation": {
			old:         address,
			replacement: address + `<Report Recipient="ask on line 2"/>`,
			want:        `"ask on line 2" is not one mail address. Write it like ops@shop.example.`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			contract := contractWith("Draft", c.old, c.replacement)
			_, diagnostics := diagnosticsOf(t, "draft.xml", map[string]string{"draft.xml": contract})
			if d := diagnosticWithText(t, diagnostics, c.want); !d.local {
				t.Errorf("the diagnostic is in %s, want the open document", d.file)
			}
		})
	}
}

func TestADiagnosticInAnotherDocumentKeepsItsXMLNames(t *testing.T) {
	_, diagnostics := diagnosticsOf(t, "layout.xml", map[string]string{
		"layout.xml": layoutOf("other.xml"),
		"other.xml":  contractWith("Other", "</Event>", "</Event><Port>81</Port>"),
	})
	if d := diagnosticWithText(t, diagnostics, "HTTPService already has Port. Keep one."); d.local {
		t.Error("the diagnostic is in the layout, want the contract")
	}
}

func TestAnOversoldFarmDoesNotReferToAListThatIsNotShown(t *testing.T) {
	_, diagnostics := diagnosticsOf(t, "farm.xml", map[string]string{
		"farm.xml": `<DOC><Communications><AggregateBandwidth>400 kB/s</AggregateBandwidth>
<NetworkDispatchers><ND><NdAddr>127.0.2.1</NdAddr></ND></NetworkDispatchers></Communications></DOC>`,
		"layout.xml": layoutOf("other.xml"),
		"other.xml":  contractWith("Other", "", ""),
	})
	diagnosticWithText(t, diagnostics, "Guarantees exceed the farm's 400 kB/s by 600 kB/s. "+
		"Add 600 kB/s to the farm, or lower or move one of the levels that esla validate lists.")
}

func TestAHouseModelsContradictionCitesNoLine(t *testing.T) {
	_, diagnostics := diagnosticsOf(t, "house.xml", map[string]string{"house.xml": `<HouseModel>
<Field Path="Port" Default="80"/>
<Field Path="FTPService/Port" Maximum="21"/></HouseModel>`})
	diagnosticWithText(t, diagnostics,
		"The default 80 is not allowed, where it must be at most 21. Change or delete one of them.")
}

func TestAPartThatTheHouseModelRequiresIsReportedAtItsOwnField(t *testing.T) {
	e, diagnostics := diagnosticsOf(t, "draft.xml", map[string]string{
		"draft.xml": contractWith("Draft", "", ""),
		"house.xml": `<HouseModel><Field Path="MaximumThroughput" Presence="required"/>
<Rule Message="Bandwidth comes with limits."><If Path="GuaranteedBandwidth"/>
<Requires Path="Storage"/><Requires Path="MaximumBandwidth"/></Rule></HouseModel>`,
	})
	const rule = "Bandwidth comes with limits. Give it the %s, or do without the guaranteed bandwidth."
	for field, text := range map[string]string{
		"MaximumThroughput": "The house model requires the maximum throughput. Add the maximum throughput.",
		"Storage":           fmt.Sprintf(rule, "storage"),
		"MaximumBandwidth":  fmt.Sprintf(rule, "maximum bandwidth"),
	} {
		d := diagnosticWithText(t, diagnostics, text)
		if got := e.draft.At(d.path).Place.Name; got != field {
			t.Errorf("%q is shown at %s, want %s", text, got, field)
		}
	}
}

func TestCountSummaryLeavesOutKindsWithNone(t *testing.T) {
	diagnostics := []diagnostic{{blank: true}, {warning: true}, {blank: true}}
	if got := countSummary(diagnostics); got != "2 to fill in, 1 warning" {
		t.Errorf("the summary is %q", got)
	}
}

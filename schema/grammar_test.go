package schema_test

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"example.com/esla/internal/testkit"
	"example.com/esla/schema"
)

// xmllint has libxml2 check documents against the model's XSD (--schema) or DTD (--dtdvalid).
func xmllint(t *testing.T, m *schema.Model, flag string, documents ...string) (string, error) {
	t.Helper()
	files := map[string]string{"--schema": string(m.XSD()), "--dtdvalid": string(m.DTD())}
	command := exec.Command(testkit.Program(t, "xmllint"), "--noout", "--nonet", flag, "./"+flag)
	for i, document := range documents {
		name := fmt.Sprintf("%d.xml", i)
		files[name] = document
		command.Args = append(command.Args, name)
	}
	command.Dir = testkit.Folder(t, files)
	output, err := command.CombinedOutput()
	return string(output), err
}

func TestGrammarsAcceptEverythingThatWeWrite(t *testing.T) {
	for _, m := range schema.Models() {
		var documents []string
		rapid.Check(t, func(t *rapid.T) {
			text, _ := drawDocument(t, m)
			documents = append(documents, string(schema.Read("", []byte(text), m).Canonical()))
		})
		for _, flag := range []string{"--schema", "--dtdvalid"} {
			if output, err := xmllint(t, m, flag, documents...); err != nil {
				t.Errorf("xmllint %s refuses a %s: %v\n%s", flag, m.Name, err, output)
			}
		}
	}
}

// unordered has its children in no canonical order, as the paper's example has.
var unordered = testkit.Expand(`{contract Shop 2027-01-01 2027-12-31}
<HTTPService Name="web">
  <Event Value="Initial">
    <ResourceList><MaximumServiceTime>3</MaximumServiceTime>{throughput 10}{bandwidth 100000}</ResourceList>
  </Event>
  <Report Recipient="desk@shop.example"/>
  {at 127.0.0.1 80}
</HTTPService>
{end}`)

func TestXSDAndReaderAgree(t *testing.T) {
	for _, flag := range []string{"--schema", "--dtdvalid"} {
		if output, err := xmllint(t, schema.Contract, flag, unordered); err != nil {
			t.Errorf("xmllint %s: %s", flag, output)
		}
	}
	if faults := schema.Read("", []byte(unordered), nil).Faults; faults != nil {
		t.Errorf("the reader: %v", faults)
	}
	for _, replacement := range [][2]string{
		{"<Port>80</Port>", ""},
		{"<Port>80</Port>", "<Port>80</Port><Port>81</Port>"},
		{"<Port>80</Port>", "<Port>eighty</Port>"},
		{"<Port>80</Port>", "<Port>80</Port><Colour>red</Colour>"},
		{"<Port>80</Port>", "<Port>80</Port>text"},
		{` Name="web"`, ""},
		{"<Report ", `<Report Type="Daily" `},
		{"<Fax/>", ""},
		{"<AddressLine/>", ""},
		{"<Limit>", "<SampleCount>5</SampleCount><Limit>"},
		{"<SampleInterval>2</SampleInterval>", ""},
		{"</ResourceList>", "</ResourceList><ResourceList/>"},
		{"100000", "lots"},
		{"2027-12-31", "soon"},
		{"<ESLA>", `<ESLA Version="2">`},
	} {
		document := strings.Replace(unordered, replacement[0], replacement[1], 1)
		output, _ := xmllint(t, schema.Contract, "--schema", document)
		if !strings.Contains(output, "fails to validate") {
			t.Errorf("the XSD accepts %q for %q: %s", replacement[1], replacement[0], output)
		}
		if faults := schema.Read("", []byte(document), nil).Faults; len(faults) != 1 {
			t.Errorf("the reader finds %v with %q for %q, want one fault", faults, replacement[1], replacement[0])
		}
	}
}

package house_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.com/esla/internal/house"
	"example.com/esla/internal/testkit"
	"example.com/esla/schema"
)

// read takes the parts of a model, which start on line 2.
func read(t *testing.T, parts string) (*house.Model, []schema.Fault) {
	t.Helper()
	doc := schema.Read("house.xml", []byte(testkit.Expand("<HouseModel>\n"+parts+"</HouseModel>")), nil)
	if doc.Faults != nil {
		t.Fatal(doc.Faults)
	}
	return house.Read(doc.Root)
}

func rule(trigger, consequence string) string {
	return `<Rule Message="no"><If ` + trigger + `/><` + consequence + "/></Rule>\n"
}

const plainLevel = `<Event Value="Initial"><ResourceList/></Event>`

func TestAModelThatContradictsItselfIsRefused(t *testing.T) {
	for parts, want := range map[string]string{
		`<Field Path="Prot"/>`:                                                                                "did you mean Port?",
		`<Field Path="GuaranteedValue"/>`:                                                                     "GuaranteedBandwidth/GuaranteedValue or GuaranteedThroughput/GuaranteedValue",
		`<Field Path="Port" Default="http"/>`:                                                                 `Default: "http"`,
		`<Field Path="Event" Default="1"/>`:                                                                   "has no value of its own",
		`<Field Path="Host" Minimum="a.example"/>`:                                                            "have no order",
		`<Field Path="MaximumBandwidth" Minimum="1 MB/s" Maximum="7 Mbit/s"/>`:                                "is above the maximum",
		`<Field Path="Port" Maximum="100"><Choice>443</Choice></Field>`:                                       "the choice 443 is outside",
		`<Field Path="Port" Default="81"><Choice>80</Choice></Field>`:                                         "the default 81 is not allowed",
		`<Field Path="Port" Default="80"/><Field Path="FTPService/Port" Maximum="21"/>`:                       "the default 80 is not allowed",
		`<Field Path="Port" Default="80"/><Field Path="Port" Default="81"/>`:                                  "already has the default 80",
		`<Field Path="Port" Minimum="90"/><Field Path="FTPService/Port" Maximum="21"/>`:                       "none in common",
		`<Field Path="Host" Default="a.example" Presence="forbidden"/>`:                                       "has a default, but is forbidden",
		`<Field Path="Event" Presence="forbidden"/>`:                                                          "the format requires it",
		`<Field Path="SampleCount" Presence="forbidden"/><Field Path="SampleInterval" Presence="forbidden"/>`: "so is every alternative",
		`<Field Path="SampleCount" Presence="required"/><Field Path="SampleInterval" Presence="required"/>`:   "are alternatives",
		`<Field Path="Host" Presence="required"/><Field Path="Host" Presence="forbidden"/>`:                   "is required, but no contract can have it",
		`<Field Path="EndDate" Presence="required"/><Field Path="Duration" Presence="forbidden"/>`:            "is required, but no contract can have it",
		`<Field Path="@Grade" Default="Tin"/>`:                                                                `has no grade "Tin"`,

		rule(`Path="Host"`, `Excludes Path="Host"`):                                                     "no contract with the host name",
		rule(`Path="Host"`, `Excludes Path="Port"`):                                                     "no contract with the host name",
		rule(`Path="Host"`, `Requires Path="Storage"`) + rule(`Path="Host"`, `Excludes Path="Storage"`): "because of line 3",
		rule(`Path="Host"`, `Requires Path="Storage"`) + `<Field Path="Storage" Presence="forbidden"/>`: "because of line 3",
		rule(`Path="Storage"`, `Requires Path="MaximumBandwidth"`) + rule(`Path="MaximumBandwidth"`, `Requires Path="Constraint"`) +
			rule(`Path="Constraint"`, `Excludes Path="Storage"`): "because of line 4",
		rule(`Path="Host"`, `Requires Path="Port" Is="80"`) + rule(`Path="Host"`, `Requires Path="Port" Is="443"`): "because of line 3",
		`<Field Path="Port"><Choice>80</Choice><Choice>443</Choice></Field>` + rule(`Path="Host"`, `Excludes Path="Port" Is="80"`) +
			rule(`Path="Host"`, `Excludes Path="Port" Is="443"`): "no contract with the host name",
		rule(`Path="@Grade" Is="gold"`, `Requires Path="Priority" Is="10"`) +
			`<Grade Name="Gold"><Priority>50</Priority>` + plainLevel + `</Grade>`: "the grade Gold would break line 2",
		`<Field Path="GuaranteedBandwidth/GuaranteedValue" Default="2 MB/s"/><Field Path="MaximumBandwidth" Default="1 MB/s"/>`: "is less than the guaranteed",
		`<Field Path="SampleInterval" Minimum="5 min"/><Field Path="RunningInterval"><Choice>1 min</Choice></Field>`:            "is less than the sample",
		`<Field Path="StartDate" Minimum="2030-01-01"/><Field Path="EndDate" Maximum="2029-01-01"/>`:                            "is less than the first day",
		`<Field Path="Role/@Name"><Choice>Customer</Choice></Field>`:                                                            "needs a customer and a provider",
		rule(`Path="Port" AtLeast="500"`, `Requires Path="Host"`) + `<Field Path="Port" Maximum="443"/>`:                        "does not allow the port 500",
		rule(`Path="Storage"`, `Excludes Path="MaximumBandwidth"`) +
			`<Field Path="Storage" Default="1 GB"/><Field Path="MaximumBandwidth" Default="1 MB/s"/>`: "the defaults would break line 2",
		`<Field Path="Priority" Minimum="10"/><Grade Name="Gold"><Priority>5</Priority>` + plainLevel + `</Grade>`: "the grade Gold would break line 2",
	} {
		if model, faults := read(t, parts); model != nil || !strings.Contains(fmt.Sprint(faults), want) {
			t.Errorf("%s\ngives %v, want %q", parts, faults, want)
		}
	}
}

func TestAModelThatCanBeKeptIsAccepted(t *testing.T) {
	for _, parts := range []string{
		``,
		`<Field Path="Port" Default="80"/><Field Path="FTPService/Port" Default="21" Maximum="21"/>`,
		`<Field Path="Fax" Presence="forbidden"/><Field Path="Telephone" Presence="required"/>`,
		`<Field Path="BackupService" Presence="forbidden"/><Field Path="Storage" Presence="required"/>`,
		// The two can be in different levels.
		rule(`Path="Host"`, `Requires Path="Storage"`) + rule(`Path="Host"`, `Requires Path="MaximumBandwidth"`) +
			rule(`Path="Storage"`, `Excludes Path="MaximumBandwidth"`),
		rule(`Path="Report/@Type" Is="Emergency"`, `Requires Path="Report/@Type" Is="Standard"`) +
			rule(`Path="Report/@Type" Is="Standard"`, `Requires Path="Report/@Type" Is="Emergency"`),
		rule(`Path="Port" AtLeast="100"`, `Requires Path="Host"`) + `<Field Path="Port"><Choice>80</Choice><Choice>443</Choice></Field>`,
		// The grade is for other kinds of service.
		`<Field Path="HTTPService/Priority" Minimum="10"/><Grade Name="Gold"><Priority>5</Priority>` + plainLevel + `</Grade>`,
	} {
		if model, faults := read(t, parts); model == nil {
			t.Errorf("%s\ngives %v", parts, faults)
		}
	}
}

// contract has a line for each thing that a model may object to.
var contract = testkit.Expand(`{contract Shop 2027-01-01 -}
<HTTPService Name="web">
{at 127.0.0.1 443 5}
<Event Value="Initial"><ResourceList>
{bandwidth 1 MB/s}</ResourceList></Event><Event Value="Other"><ResourceList>
<Storage>1 GB</Storage></ResourceList></Event></HTTPService>
<FTPService Name="ftp">{at 127.0.0.2 443}<Report Recipient="a@shop.example"/>` + plainLevel + `</FTPService>{end}`)

func TestBreachesAreFoundWhereTheyAre(t *testing.T) {
	for parts, want := range map[string][]int{
		`<Field Path="Priority" Minimum="10"/>`:                                               {3},
		`<Field Path="Priority" Minimum="10" Since="2027-01-01"/>`:                            {3},
		`<Field Path="Priority" Minimum="10" Since="2027-01-02"/>`:                            nil,
		`<Field Path="GuaranteedBandwidth/GuaranteedValue"><Choice>8 Mbit/s</Choice></Field>`: nil,
		`<Field Path="GuaranteedBandwidth/GuaranteedValue" Maximum="7.9 Mbit/s"/>`:            {5},
		`<Field Path="Interval" Minimum="2 h"/>`:                                              {7}, // by its default of 1 h
		`<Field Path="Interval" Presence="forbidden"/>`:                                       nil,
		`<Field Path="FTPService" Presence="forbidden"/>`:                                     {7},
		`<Field Path="EndDate" Presence="required"/>`:                                         {1},
		`<Field Path="Telephone" Presence="required"/>`:                                       {1, 1},
		`<Field Path="Storage" Presence="required"/>`:                                         {4, 7},
		`<Field Path="SampleCount" Presence="required"/>`:                                     {5},
		rule(`Path="Port" Is="443"`, `Requires Path="Host"`):                                  {2},
		rule(`Path="Port" Is="80"`, `Requires Path="Host"`):                                   nil,
		rule(`Path="GuaranteedBandwidth"`, `Requires Path="Storage"`):                         {4},
		rule(`Path="GuaranteedBandwidth"`, `Excludes Path="Storage"`):                         nil,
		rule(`Path="Priority" AtLeast="5"`, `Excludes Path="Storage"`):                        {6},
		rule(`Path="Port"`, `Requires Path="Report/@Type" Is="Standard"`):                     {2},
		rule(`Path="HTTPService"`, `Requires Path="BackupService"`):                           {1},
	} {
		model, faults := read(t, parts)
		var lines []int
		for _, breach := range model.Check(schema.Read("", []byte(contract), nil).Root) {
			lines = append(lines, breach.At.Line)
		}
		if faults != nil || !slices.Equal(lines, want) {
			t.Errorf("%s\nobjects to the lines %v, want %v; faults: %v", parts, lines, want, faults)
		}
	}
}

func TestEveryPlaceOfAContractHasAPathInTheList(t *testing.T) {
	reached := map[*schema.Place]bool{schema.Contract.Top(): true}
	for _, path := range house.Paths() {
		for _, place := range house.Places(path.Text) {
			reached[place] = true
		}
	}
	for place := range schema.Contract.Top().All() {
		if !reached[place] {
			t.Errorf("no path names %s", place.Path())
		}
	}
}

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

// read reads a house model whose content, from line 2 on, is parts.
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
	for _, c := range []struct {
		parts string
		want  string
	}{
		{parts: `<Field Path="Prot"/>`, want: "did you mean Port?"},
		{
			parts: `<Field Path="GuaranteedValue"/>`,
			want:  "GuaranteedBandwidth/GuaranteedValue or GuaranteedThroughput/GuaranteedValue",
		},
		{
			parts: `<Field Path="TransferAllowance"/>`,
			want:  "write Service/TransferAllowance or ESLA/TransferAllowance",
		},
		{parts: `<Field Path="@Date"/>`, want: "write Maintenance/@Date"},
		{
			parts: `<Field Path="@Target" Maximum="99.9%"/>` +
				`<Grade Name="Gold">` + plainLevel + `<MonthlyUptime Target="99.99%"/></Grade>`,
			want: "the grade Gold would break line 2",
		},
		{parts: `<Field Path="Port" Default="http"/>`, want: `Default: "http"`},
		{parts: `<Field Path="Event" Default="1"/>`, want: "has no value of its own"},
		{parts: `<Field Path="Host" Minimum="a.example"/>`, want: "have no order"},
		{parts: `<Field Path="MaximumBandwidth" Minimum="1 MB/s" Maximum="7 Mbit/s"/>`, want: "is above the maximum"},
		{parts: `<Field Path="Port" Maximum="100"><Choice>443</Choice></Field>`, want: "the choice 443 is outside"},
		{parts: `<Field Path="Port" Default="81"><Choice>80</Choice></Field>`, want: "the default 81 is not allowed"},
		{
			parts: `<Field Path="Port" Default="80"/><Field Path="FTPService/Port" Maximum="21"/>`,
			want:  "the default 80 is not allowed",
		},
		{
			parts: `<Field Path="Port" Default="80"/><Field Path="Port" Default="81"/>`,
			want:  "already has the default 80",
		},
		{
			parts: `<Field Path="Port" Minimum="90"/><Field Path="FTPService/Port" Maximum="21"/>`,
			want:  "none in common",
		},
		{
			parts: `<Field Path="Host" Default="a.example" Presence="forbidden"/>`,
			want:  "has a default, but is forbidden",
		},
		{parts: `<Field Path="Event" Presence="forbidden"/>`, want: "the format requires it"},
		{
			parts: `<Field Path="SampleCount" Presence="forbidden"/>` +
				`<Field Path="SampleInterval" Presence="forbidden"/>`,
			want: "so is every alternative",
		},
		{
			parts: `<Field Path="SampleCount" Presence="required"/>` +
				`<Field Path="SampleInterval" Presence="required"/>`,
			want: "are alternatives",
		},
		{
			parts: `<Field Path="Host" Presence="required"/><Field Path="Host" Presence="forbidden"/>`,
			want:  "is required, but no contract can have it",
		},
		{
			parts: `<Field Path="EndDate" Presence="required"/><Field Path="Duration" Presence="forbidden"/>`,
			want:  "is required, but no contract can have it",
		},
		{parts: `<Field Path="@Grade" Default="Tin"/>`, want: `has no grade "Tin"`},

		{parts: rule(`Path="Host"`, `Excludes Path="Host"`), want: "no contract with the host name"},
		{parts: rule(`Path="Host"`, `Excludes Path="Port"`), want: "no contract with the host name"},
		{
			parts: rule(`Path="Host"`, `Requires Path="Storage"`) + rule(`Path="Host"`, `Excludes Path="Storage"`),
			want:  "because of line 3",
		},
		{
			parts: rule(`Path="Host"`, `Requires Path="Storage"`) + `<Field Path="Storage" Presence="forbidden"/>`,
			want:  "because of line 3",
		},
		{
			parts: rule(`Path="Storage"`, `Requires Path="MaximumBandwidth"`) +
				rule(`Path="MaximumBandwidth"`, `Requires Path="Constraint"`) +
				rule(`Path="Constraint"`, `Excludes Path="Storage"`),
			want: "because of line 4",
		},
		{
			parts: rule(`Path="Host"`, `Requires Path="Port" Is="80"`) +
				rule(`Path="Host"`, `Requires Path="Port" Is="443"`),
			want: "because of line 3",
		},
		{
			parts: `<Field Path="Port"><Choice>80</Choice><Choice>443</Choice></Field>` +
				rule(`Path="Host"`, `Excludes Path="Port" Is="80"`) +
				rule(`Path="Host"`, `Excludes Path="Port" Is="443"`),
			want: "no contract with the host name",
		},
		{
			parts: rule(`Path="@Grade" Is="gold"`, `Requires Path="Priority" Is="10"`) +
				`<Grade Name="Gold"><Priority>50</Priority>` +
				plainLevel +
				`</Grade>`,
			want: "the grade Gold would break line 2",
		},
		{
			parts: `<Field Path="GuaranteedBandwidth/GuaranteedValue" Default="2 MB/s"/>` +
				`<Field Path="MaximumBandwidth" Default="1 MB/s"/>`,
			want: "is less than the guaranteed",
		},
		{
			parts: `<Field Path="SampleInterval" Minimum="5 min"/>` +
				`<Field Path="RunningInterval"><Choice>1 min</Choice></Field>`,
			want: "is less than the sample",
		},
		{
			parts: `<Field Path="StartDate" Minimum="2030-01-01"/><Field Path="EndDate" Maximum="2029-01-01"/>`,
			want:  "is less than the first day",
		},
		{
			parts: `<Field Path="Role/@Name"><Choice>Customer</Choice></Field>`,
			want:  "needs a customer and a provider",
		},
		{
			parts: rule(`Path="Port" AtLeast="500"`, `Requires Path="Host"`) + `<Field Path="Port" Maximum="443"/>`,
			want:  "does not allow the port 500",
		},
		{
			parts: rule(`Path="Storage"`, `Excludes Path="MaximumBandwidth"`) +
				`<Field Path="Storage" Default="1 GB"/>` +
				`<Field Path="MaximumBandwidth" Default="1 MB/s"/>`,
			want: "the defaults would break line 2",
		},
		{
			parts: `<Field Path="Priority" Minimum="10"/>` +
				`<Grade Name="Gold"><Priority>5</Priority>` +
				plainLevel +
				`</Grade>`,
			want: "the grade Gold would break line 2",
		},
	} {
		model, faults := read(t, c.parts)
		if model != nil || !strings.Contains(fmt.Sprint(faults), c.want) {
			t.Errorf("%s\ngives %v, want %q", c.parts, faults, c.want)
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
		rule(`Path="Port" AtLeast="100"`, `Requires Path="Host"`) +
			`<Field Path="Port"><Choice>80</Choice><Choice>443</Choice></Field>`,
		// The grade is for other kinds of service.
		`<Field Path="HTTPService/Priority" Minimum="10"/>` +
			`<Grade Name="Gold"><Priority>5</Priority>` + plainLevel + `</Grade>`,
	} {
		if model, faults := read(t, parts); model == nil {
			t.Errorf("%s\ngives %v", parts, faults)
		}
	}
}

// contract has a separate line for each part that the tests' models disallow.
var contract = testkit.Expand(`{contract Shop 2027-01-01 -}
<HTTPService Name="web">
{at 127.0.0.1 443 5}
<Event Value="Initial"><ResourceList>
{bandwidth 1 MB/s}</ResourceList></Event><Event Value="Other"><ResourceList>
<Storage>1 GB</Storage></ResourceList></Event></HTTPService>
<FTPService Name="ftp">{at 127.0.0.2 443}<Report Recipient="a@shop.example"/>` +
	plainLevel + `</FTPService>{end}`)

func TestBreachesAreFoundWhereTheyAre(t *testing.T) {
	for _, c := range []struct {
		parts string
		want  []int
	}{
		{parts: `<Field Path="Priority" Minimum="10"/>`, want: []int{3}},
		{parts: `<Field Path="Priority" Minimum="10" Since="2027-01-01"/>`, want: []int{3}},
		{parts: `<Field Path="Priority" Minimum="10" Since="2027-01-02"/>`, want: nil},
		{parts: `<Field Path="GuaranteedBandwidth/GuaranteedValue"><Choice>8 Mbit/s</Choice></Field>`, want: nil},
		{parts: `<Field Path="GuaranteedBandwidth/GuaranteedValue" Maximum="7.9 Mbit/s"/>`, want: []int{5}},
		{parts: `<Field Path="Interval" Minimum="2 h"/>`, want: []int{7}}, // by its default of 1 h
		{parts: `<Field Path="Interval" Presence="forbidden"/>`, want: nil},
		{parts: `<Field Path="FTPService" Presence="forbidden"/>`, want: []int{7}},
		{parts: `<Field Path="EndDate" Presence="required"/>`, want: []int{1}},
		{parts: `<Field Path="Telephone" Presence="required"/>`, want: []int{1, 1}},
		{parts: `<Field Path="Storage" Presence="required"/>`, want: []int{4, 7}},
		{parts: `<Field Path="SampleCount" Presence="required"/>`, want: []int{5}},
		{parts: rule(`Path="Port" Is="443"`, `Requires Path="Host"`), want: []int{2}},
		{parts: rule(`Path="Port" Is="80"`, `Requires Path="Host"`), want: nil},
		{parts: rule(`Path="GuaranteedBandwidth"`, `Requires Path="Storage"`), want: []int{4}},
		{parts: rule(`Path="GuaranteedBandwidth"`, `Excludes Path="Storage"`), want: nil},
		{parts: rule(`Path="Priority" AtLeast="5"`, `Excludes Path="Storage"`), want: []int{6}},
		{parts: rule(`Path="Port"`, `Requires Path="Report/@Type" Is="Standard"`), want: []int{2}},
		{parts: rule(`Path="HTTPService"`, `Requires Path="BackupService"`), want: []int{1}},
	} {
		model, faults := read(t, c.parts)
		lines := breachLines(model, contract)
		if faults != nil || !slices.Equal(lines, c.want) {
			t.Errorf("%s\nhas breaches on the lines %v, want %v; faults: %v", c.parts, lines, c.want, faults)
		}
	}
}

// pricedContract has a separate line for each of the terms that are settled by the month.
var pricedContract = testkit.Expand(`{contract Shop 2027-01-01 -}
<HTTPService Name="web">{at 127.0.0.1 443}` + plainLevel + `
<MonthlyUptime Target="99.99%">
<Tier Below="99.99%" Credit="100%"/></MonthlyUptime>
<Maintenance Days="Sun" From="02:00" To="04:00"/>
<TransferAllowance Included="1 TB"><TransferBand Price="0.05"/></TransferAllowance>
<CommittedRate Bandwidth="100 Mbit/s" Price="2"/></HTTPService></ServicesSection>
<Price Monthly="1000" Discount="30%"/>
<TransferAllowance Included="5 TB"><TransferBand Price="0.05"/></TransferAllowance>
</ESLA>`)

func TestMonthlyTermsCanBeLimited(t *testing.T) {
	for parts, want := range map[string][]int{
		`<Field Path="@Target" Maximum="99.95%"/>`:                           {3},
		`<Field Path="Tier/@Credit" Maximum="50%"/>`:                         {4},
		`<Field Path="Maintenance/@From" Minimum="03:00"/>`:                  {5},
		`<Field Path="CommittedRate/@Percentile" Minimum="99%"/>`:            {7},
		`<Field Path="@Discount" Maximum="20%"/>`:                            {8},
		`<Field Path="@Tax" Presence="required"/>`:                           {1},
		`<Field Path="Clause" Presence="required"/>`:                         {1},
		`<Field Path="Service/TransferAllowance/@Included" Maximum="1 GB"/>`: {6},
		`<Field Path="ESLA/TransferAllowance/@Included" Maximum="1 GB"/>`:    {9},
		`<Field Path="TransferBand/@Price" Minimum="0.06"/>`:                 {6, 9},

		// These name the attributes of levels and classes only.
		`<Field Path="@From" Minimum="03:00"/>`:                nil,
		`<Field Path="@Days" Presence="forbidden"/>`:           nil,
		`<Field Path="@TimeZone"><Choice>UTC</Choice></Field>`: nil,
		`<Field Path="@Bandwidth" Maximum="1 Mbit/s"/>`:        nil,
		`<Field Path="@Percentile" Minimum="99%"/>`:            nil,

		rule(`Path="@Target" AtLeast="99.95%"`, `Requires Path="Report/@Type" Is="Emergency"`): {2},
		rule(`Path="MonthlyUptime"`, `Excludes Path="@Discount"`):                              {8},
		rule(`Path="TransferBand"`, `Requires Path="TransferAllowance/@Rounding" Is="up"`):     {6, 9},
	} {
		model, faults := read(t, parts)
		lines := breachLines(model, pricedContract)
		if faults != nil || !slices.Equal(lines, want) {
			t.Errorf("%s\nhas breaches on the lines %v, want %v; faults: %v", parts, lines, want, faults)
		}
	}
}

func breachLines(model *house.Model, contract string) (lines []int) {
	for _, breach := range model.Check(schema.Read("", []byte(contract), nil).Root) {
		lines = append(lines, breach.At.Line)
	}
	return lines
}

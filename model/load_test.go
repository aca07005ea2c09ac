package model_test

import (
	"encoding/json"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"example.com/esla/internal/testkit"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

func load(t *testing.T, text string) *model.Contract {
	t.Helper()
	folder := testkit.Folder(t, map[string]string{"a.xml": text})
	site, err := model.Load(model.Files{Others: []string{filepath.Join(folder, "a.xml")}})
	testkit.Check(t, err)
	if len(site.Faults) > 0 {
		t.Fatal(site.Faults)
	}
	return site.Contracts[0]
}

var positions = regexp.MustCompile(`"File":"[^"]*"(,"Line":\d+,"Column":\d+)?|"Digest":[^]]*`)

// terms returns everything that a contract says, as JSON without the positions.
func terms(t *testing.T, text string) string {
	t.Helper()
	all, err := json.Marshal(load(t, text))
	testkit.Check(t, err)
	return positions.ReplaceAllString(string(all), "")
}

func TestSpellingsGiveTheSameContract(t *testing.T) {
	plain := testkit.Expand(`{contract Café 2027-03-25 -}<HTTPService Name="web shop">{at 127.0.0.1 8080}
		<Report Type="Emergency" Recipient="a@shop.example"><Interval>600</Interval></Report>
		<Event Value="Day"><When Days="Mon-Fri" From="09:00" TimeZone="Europe/Paris"/>
		<ResourceList>{bandwidth 1250000}</ResourceList></Event></HTTPService>{end}`)
	want := terms(t, plain)
	for _, change := range [][2]string{
		{"<ESLA>", "\ufeff\r\n<?xml version='1.0'?>\r\n<!DOCTYPE ESLA SYSTEM 'eSLA.dtd'><ESLA Version='1'>"},
		{"<ESLA>", `<ESLA xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" ` +
			`xsi:noNamespaceSchemaLocation="a.xsd">`},
		{"Café", "Cafe\u0301"}, {"Café", "Caf&#xE9;"}, {"web shop", " web\u00a0\n shop "},
		{"<Port>8080", "\u00a0\u00a0<Port>\n\t8<!-- -->0<![CDATA[8]]>0\u00a0\u200b"},
		{`"Server"`, `"service provider"`}, {`<Role Name="Customer">`, "<Role>"}, {"Emergency", "EMERGENCY"},
		{"1250000", "10 Mbit/s"}, {"1250000", "1,250,000"}, {"1250000", "1,25\u202fMB/s"},
		{">600<", ">10 min<"}, {".95", "95 %"}, {"2027-03-25", "25 March 2027"}, {"2027-03-25", "03/25/2027"},
		{"Mon-Fri", "weekdays"}, {`"09:00"`, `"9 am" To="24:00"`}, {"Europe/Paris", "EUROPE/PARIS"},
	} {
		typed := strings.Replace(plain, change[0], change[1], 1)
		if got := terms(t, typed); typed == plain || got != want {
			t.Errorf("with %q for %q:\n got %s\nwant %s", change[1], change[0], got, want)
		}
	}
}

func TestWhatPutsEachLevelInForce(t *testing.T) {
	const window, condition = "<When/>", "<Constraint>true</Constraint>"
	for name, c := range map[string]struct {
		events [][2]string
		want   []calendar.Trigger
	}{
		"Initial is the default": {
			events: [][2]string{{"A", ""}, {"Initial", ""}, {"B", ""}},
			want:   []calendar.Trigger{calendar.OnCall, calendar.ByDefault, calendar.OnCall},
		},
		"or else the first with neither": {
			events: [][2]string{{"Initial", window}, {"A", window + condition}, {"B", ""}, {"C", ""}},
			want:   []calendar.Trigger{calendar.ByWindow, calendar.ByConstraint, calendar.ByDefault, calendar.OnCall},
		},
	} {
		text := `{contract A}<FTPService Name="ftp">{at 127.0.0.1 21}`
		for _, event := range c.events {
			text += `<Event Value="` + event[0] + `">` + event[1] + "<ResourceList/></Event>"
		}
		for i, timing := range load(t, text+"</FTPService>{end}").Services[0].Schedule {
			if timing.Trigger != c.want[i] {
				t.Errorf("%s: level %d is %s, want %s", name, i, timing.Trigger, c.want[i])
			}
		}
	}
}

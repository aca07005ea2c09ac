package diff_test

import (
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/sales/diff"
	"example.com/esla/internal/testkit"
)

// published runs for the 240 hours from 1 to 10 January.
const published = `{contract Shop 2027-01-01 2027-01-10}<HTTPService Name="web">{at 127.0.0.1 80}
	<Event Value="Initial"><ResourceList>{bandwidth 2 MB/s}</ResourceList></Event></HTTPService>{end}`

// compare replaces some text in the published contract, and compares the two versions within a site.
func compare(t *testing.T, from, to string) *diff.Diff {
	t.Helper()
	return compareVersions(t, published, strings.Replace(published, from, to, 1))
}

// compareVersions compares a contract that is published with a revised draft.
func compareVersions(t *testing.T, old, revised string) *diff.Diff {
	t.Helper()
	site := testkit.Folder(t, map[string]string{
		"farm.xml": `<DOC><Communications><AggregateBandwidth>10 MB/s</AggregateBandwidth>
			<NetworkDispatchers><ND><NdAddr>127.0.2.1</NdAddr></ND></NetworkDispatchers></Communications>
			<RateCard Currency="EUR"><BandwidthRate Price="0.25" Per="1 MB/s"/></RateCard></DOC>`,
		"layout.xml": `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr><SLA>a.xml</SLA></ND></Communications></DOC>`,
		"a.xml":      old,
	})
	before := diff.Version{File: filepath.Join(site, "a.xml"), Content: []byte(testkit.Expand(old))}
	after := diff.Version{File: filepath.Join(site, "draft.xml"), Content: []byte(testkit.Expand(revised))}
	d, err := diff.Of(before, after, site, time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC))
	testkit.Check(t, err)
	return d
}

func TestAnotherSpellingOfAQuantityIsNoChange(t *testing.T) {
	d := compare(t, "2 MB/s", "16 Mbit/s")
	if len(d.Changes) != 0 || d.Price.Difference().Sign() != 0 {
		t.Errorf("the changes are %+v, and the price changes by %s", d.Changes, d.Price.Difference())
	}
}

func TestARaisedGuaranteeChangesThePriceAndThePeak(t *testing.T) {
	d := compare(t, "2 MB/s", "5 MB/s")
	want := []diff.Change{{
		Within: []string{"Web site web", "Level Initial"},
		Kind:   diff.Changed,
		What:   "Guaranteed bandwidth",
		Old:    "2 MB/s",
		New:    "5 MB/s",
	}}
	if !reflect.DeepEqual(d.Changes, want) {
		t.Errorf("the changes are %+v, want %+v", d.Changes, want)
	}
	if got := d.Price.Difference().Plain(); got != "180.00" { // 3 MB/s × 0.25 × 240 hours
		t.Errorf("the price changes by %s, want 180.00", got)
	}
	// The draft takes the published contract's place, so the new peak is not 7 MB/s.
	if farm := d.Peaks[0]; farm.Old.Peak != 2e6 || farm.New.Peak != 5e6 {
		t.Errorf("the farm's peak goes from %d to %d", farm.Old.Peak, farm.New.Peak)
	}
}

func TestARenamedServiceIsOneChange(t *testing.T) {
	d := compare(t, `Name="web"`, `Name="shop"`)
	if len(d.Changes) != 1 || d.Changes[0].Kind != diff.Changed || d.Changes[0].New != "shop" {
		t.Errorf("the changes are %+v", d.Changes)
	}
}

func TestAVersionWithNoPriceKeepsTheOldOne(t *testing.T) {
	priced := strings.Replace(published, "{end}", `</ServicesSection><Price Monthly="900" Tax="20%"/></ESLA>`, 1)
	d := compareVersions(t, priced, published)
	if got := d.Price.New.Monthly.Plain(); got != "1080.00" {
		t.Errorf("the new version costs %s a month, want 1080.00", got)
	}
}

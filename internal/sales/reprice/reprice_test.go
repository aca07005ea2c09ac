package reprice_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/sales/reprice"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/quantity"
)

func contract(name, port, price string) string {
	return `{contract ` + name + ` 2025-01-01 -}<HTTPService Name="web">{at 127.0.0.1 ` + port + `}
		<Event Value="Initial"><ResourceList/></Event></HTTPService></ServicesSection>` + price + `</ESLA>`
}

// newSite has two contracts on a card with a fee of 100, whose files have the same base name. One rises by 10% a year.
func newSite(t *testing.T) string {
	const rates = `<Rates Every="month"><ServiceFee>100.00</ServiceFee></Rates>`
	return testkit.Folder(t, map[string]string{
		"farm.xml": `<DOC><Communications><AggregateBandwidth>1 MB/s</AggregateBandwidth>
			<NetworkDispatchers><ND><NdAddr>127.0.2.1</NdAddr></ND></NetworkDispatchers></Communications>
			<RateCard Currency="EUR" Every="month"><ServiceFee>100</ServiceFee></RateCard></DOC>`,
		"layout.xml": `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr>
			<SLA>a/web.xml</SLA><SLA>b/web.xml</SLA></ND></Communications></DOC>`,
		"a/web.xml": contract("A", "81", `<Price Currency="EUR" YearlyRise="10%">`+rates+`</Price>`),
		"b/web.xml": contract("B", "82", `<Price Currency="EUR">`+rates+`</Price>`),
	})
}

var march2027 = time.Date(2027, time.March, 5, 0, 0, 0, 0, time.UTC)

func TestTheSameCardUndoesNoRiseAndChangesNoFile(t *testing.T) {
	o, err := reprice.Reprice(reprice.Request{Site: newSite(t), Now: march2027})
	testkit.Check(t, err)
	if o.Written || len(o.Contracts) != 2 || o.Contracts[0].Old.String() != "EUR 121.00" {
		t.Errorf("got\n%s", o)
	}
}

func TestEachNoticeHasAFileOfItsOwnAndIsWrittenOnce(t *testing.T) {
	monthly := 150 * quantity.One
	request := reprice.Request{Site: newSite(t), Monthly: &monthly, Notices: t.TempDir(), Now: march2027}
	for range 2 {
		_, err := reprice.Reprice(request)
		testkit.Check(t, err)
		request.Now = request.Now.AddDate(0, 1, 0)
	}
	notices, err := filepath.Glob(filepath.Join(request.Notices, "*"))
	testkit.Check(t, err)
	if len(notices) != 2 {
		t.Errorf("the notices are %v, want two", notices)
	}
}

func TestACardInAnotherCurrencyDoesNotRelabelOtherAmounts(t *testing.T) {
	site := newSite(t)
	file := filepath.Join(site, "b", "web.xml")
	inYen := contract("B", "82", `<Price Currency="JPY" Monthly="9000" SetupFee="5000"/>`)
	testkit.Check(t, os.WriteFile(file, []byte(testkit.Expand(inYen)), 0o600))
	_, err := reprice.Reprice(reprice.Request{Site: site, Files: []string{file}, Now: march2027})
	if err == nil || !strings.Contains(err.Error(), "in JPY, and the rate card is in EUR") {
		t.Errorf("the error is %v", err)
	}
}

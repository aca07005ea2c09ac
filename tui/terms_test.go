package tui

import (
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"example.com/esla/internal/testkit"
)

// newContract opens a new contract in the starter site, to which some documents are added, and fills in its customer.
func newContract(t *testing.T, documents map[string]string) *session {
	t.Helper()
	s := openSession(t, starterSite(t, documents), "acme.xml")
	return s.typeText("Acme").press("enter").typeText("Desk").press("enter").typeText("ops@acme.example")
}

// add picks the first entry of the add menu that has the words.
func (s *session) add(words string) *session { return s.press("^n").typeText(words).press("enter") }

func tiersBelow(first, second, third string) string {
	return `<Tier Below="` + first + `" Credit="10%"/><Tier Below="` + second + `" Credit="25%"/>` +
		`<Tier Below="` + third + `" Credit="100%"/></MonthlyUptime>`
}

func TestTheCommonestContractTakesAFewKeys(t *testing.T) {
	s := newContract(t, nil)
	s.shows("[Parties] › Term › Services › Levels › Uptime › Reports › Price › Review")
	s.press("pgdown pgdown pgdown pgdown").shows("▸ Monthly uptime 99.5%", "+ Add a maintenance window")
	s.typeText("99.9").shows("99.9 = 99.9%").add("sun").press("pgdown pgdown")
	s.typeText("1,000").shows("1,000 = 1000", "EUR 1,000.00 a month, 12,000.00 for the term")
	s.contains(
		`<MonthlyUptime Target="99.9%">`+tiersBelow("99.9%", "99%", "95%"),
		`<Maintenance Days="Sun" From="02:00" To="04:00"/>`,
		`<Price Monthly="1000"/>`,
	)
	s.press("pgdown").shows("✓ valid", "It costs EUR 1,000.00 a month").press("enter").shows("Published")
	if s.keystrokes > 12 {
		t.Errorf("it took %d keys besides the values", s.keystrokes)
	}
}

func TestTheCurrentStepIsInViewOnTheNarrowestScreen(t *testing.T) {
	s := newContract(t, nil)
	s.send(tea.WindowSizeMsg{Width: minWidth, Height: minHeight})
	for _, title := range s.stepTitles() {
		s.shows("[" + title + "]").press("pgdown")
	}
}

func TestNumbersAreReadAsPeopleTypeThem(t *testing.T) {
	s := newContract(t, nil).goTo("service name").add("web transfer each GB")
	for _, c := range []struct{ field, typed, want string }{
		{field: "monthly price", typed: "1000", want: `Monthly="1000"`},
		{field: "monthly price", typed: "1,295", want: `Monthly="1295"`},
		{field: "monthly price", typed: "1,295.50", want: `Monthly="1,295.50"`},
		{field: "monthly price", typed: "12,50", want: `Monthly="12,50"`},
		{field: "discount", typed: "1", want: `Discount="1%"`},
		{field: "discount", typed: "0.15", want: `Discount="0.15"`},
		{field: "tax", typed: "19 %", want: `Tax="19 %"`},
		{field: "monthly uptime", typed: "99,9", want: `Target="99,9%"`},
		{field: "transfer allowance", typed: "1,500 GB", want: `Included="1500 GB"`},
	} {
		s.goTo(c.field).typeText(c.typed).press("enter").contains(c.want).hides("error")
	}
	s.goTo("automatic renewal").typeText("6").press("enter").shows("6 of what?").press("enter")
	s.contains(`<Renewal For="6 months" Notice="3 months"/>`)

	// The price of a unit may well have three decimals.
	s.goTo("transfer allowance").
		press("enter enter enter enter enter").
		typeText("1,125").
		shows("could be 1125 or 1.125")
	s.goTo("monthly uptime").typeText("150").shows("more than the whole")
}

func TestTiersFollowTheTarget(t *testing.T) {
	s := newContract(t, nil)
	s.goTo("monthly uptime").typeText("99").contains(tiersBelow("99%", "95%", "90%"))
	s.typeText(".9").contains(tiersBelow("99.9%", "99%", "95%"))

	// A tier that the user has set stays, and so do those below it.
	s.press("enter enter enter").typeText("99.5")
	s.goTo("monthly uptime").typeText("99.8").contains(tiersBelow("99.8%", "99.5%", "95%"))
	s.add("credit tier").contains(`<Tier Below="90%" Credit=""/>`).press("^d")

	s.goTo("monthly uptime").press("^d").shows("Deleted Monthly uptime").contains("no <Tier", "<HTTPService")
	s.goTo("monthly uptime").typeText("98").contains(tiersBelow("98%", "95%", "90%"))
}

func TestOtherUptimeTermsKeepTheTargetAndShowOnlyTheirOwnFields(t *testing.T) {
	s := newContract(t, nil).enlarge().goTo("monthly uptime").hides("Measured by", "in steps")
	s.press("^n").shows("99.5%, three tiers").typeText("steps").press("enter")
	s.contains(`<MonthlyUptime Target="99.5%"><Steps Length="30 min" Credit="5%"/></MonthlyUptime>`)
	s.shows("Credit in steps 30 min", "✓ valid").hides("credit tier")
	s.add("pro rata").shows("Largest credit 50%", "Times 10", "✓ valid").hides("in steps")
	s.add("bad minutes").shows("Requests in a bad minute 100", "✓ valid").contains(tiersBelow("99.5%", "99%", "95%"))

	s.press("^g").shows("Shortest outage").hides("Error rate interval", "Credit pro rata")
	s.goTo("measured by").press("left").shows("Error rate interval", "✓ valid").hides("in a bad minute")
	s.press("right").contains(`MinimumRequests="100"`)
}

func TestMaintenanceIsWeeklyOrDated(t *testing.T) {
	s := newContract(t, nil).goTo("maintenance window").shows("Sunday night").typeText("one day").press("enter")
	s.shows("▸ Date *").hides("Days").typeText("5 March 2027").press("enter")
	s.contains(`<Maintenance Date="2027-03-05" From="02:00" To="04:00"/>`).shows("✓ valid")
}

func TestExtrasStayOffThePathUntilTheyAreAdded(t *testing.T) {
	s := newContract(t, nil).enlarge().goTo("monthly price").hides("Transfer allowance", "Committed rate", "Pooled")
	s.press(strings.Repeat("down ", 6)).shows("▸ + Add an allowance, a committed rate or a clause")
	s.press("enter").typeText("pooled three bands").press("enter").shows("3 to fill in", "The farm can carry this")
	s.hides("Then at most").contains(`</ServicesSection><TransferAllowance Included="1 TB"><TransferBand Next="10 TB"`)
	s.add("pooled transfer slower").shows("Then at most 10 Mbit/s", "✓ valid").hides("overage band", "Prices are per")
	s.add("committed").press("enter").typeText("1.50").contains(`<CommittedRate Bandwidth="100 Mbit/s" Price="1.50"/>`)
	s.press("^n").shows("1,000,000, then by the million").press("esc")

	s.goTo("last day").add("year by year").contains(`<Renewal For="1 year" Notice="3 months"/>`)
	s.shows("✓ valid", "for the first term").hides("Notice given")
	s.goTo("notice given").typeText("2027-06-01").shows("for the term")
}

func TestAPooledAllowanceHasAPageOnlyWhileItIsPresent(t *testing.T) {
	s := openSession(t, starterSite(t, map[string]string{"a.xml": webContract("A", "80", "1 MB/s")}), "a.xml")
	s.hides("Pooled").goTo("pooled request").press("enter").shows("›Pooled request", "▸ Included 1000000")
	s.press("^z").hides("Pooled", "not saved").press("^y ^d").shows("Deleted Pooled request allowance")
	s.hides("not saved")
}

func TestFindLeadsToTheMonthlyUptimeBeforeThatOfAClass(t *testing.T) {
	class := `</Event><Class Name="uptime"><Uptime>99%</Uptime></Class>`
	contract := strings.Replace(webContract("UptimeWorks", "80", "1 MB/s"), "</Event>", class, 1)
	s := openSession(t, testkit.Folder(t, map[string]string{"a.xml": contract}), "a.xml")
	s.press("^f").typeText("Uptime").shows("▸ Monthly uptime", "Class uptime 99%").press("enter").typeText("99.9")
	s.press("^f").typeText("upt").shows("▸ Monthly uptime 99.9%")
}

func TestGradesAndCopiesBringTheMonthlyTerms(t *testing.T) {
	s := newContract(t, nil).goTo("service name").add("web transfer slower")
	s.goTo("grade").press("left").shows("uptime, maintenance")
	s.contains(`Target="99.9%"`, `<Maintenance Days="Sun"`, "no Allowance", "no 99.5%")
	s.press("down up right").contains(`Target="99.5%"`, "no <Maintenance")
	s.press("^z ^z").contains("<TransferAllowance")

	s.goTo("service name").press("^k ^v").goTo("web2 monthly uptime").typeText("99.8").press("^k")
	s.contains(tiersBelow("99.5%", "99%", "95%"), tiersBelow("99.8%", "99%", "95%"))
	s.goTo("monthly uptime").press("^v").contains("no 99.5%")
	if content := string(s.draft.Content()); strings.Count(content, "<MonthlyUptime") != 2 ||
		strings.Count(content, "<TransferAllowance") != 2 {
		t.Errorf("each of the two services should have its own terms:\n%s", content)
	}
}

func TestAHouseModelShapesTheMonthlyTerms(t *testing.T) {
	s := newContract(t, map[string]string{"house.xml": `<HouseModel>
<Field Path="@Target" Default="99%"/><Field Path="Tier/@Credit" Maximum="50%"/>
<Field Path="ProRata" Presence="forbidden"/><Field Path="@Measure"><Choice>time</Choice></Field>
<Field Path="@Tax" Default="20%"/><Field Path="Rates/SetupFee" Default="5"/>
<Field Path="Service/TransferAllowance/@Included" Default="2 TB"/>
<Field Path="Maintenance/@Days" Default="Sat"/><Field Path="@From" Default="08:00"/>
<Field Path="Clause" Presence="required"/></HouseModel>`})
	s.contains(`<Tier Below="99%" Credit="10%"/>`, `<Tier Below="90%" Credit="50%"/>`)
	s.contains(`<TransferAllowance Included="2 TB"/></HTTPService></ServicesSection><Price Tax="20%"/></ESLA>`)
	s.goTo("monthly uptime").press("^n").shows("in steps").hides("pro rata", "error rate").press("esc")
	s.add("one day").typeText("2027-03-05").contains(`<Maintenance Date="2027-03-05" From="02:00"`)
	s.press("^r").shows("requires the clause").press("esc").enlarge().goTo("monthly price").shows("+ Add a clause")
	s.goTo("clause").press("enter").typeText("By mail.").press("^r").hides("requires the clause")
}

func TestANegotiatedPriceShowsWithoutARateCard(t *testing.T) {
	const farm = `<DOC><Communications><AggregateBandwidth>1 Gbit/s</AggregateBandwidth>
<NetworkDispatchers><ND><NdAddr>127.0.2.1</NdAddr></ND></NetworkDispatchers></Communications></DOC>`
	s := newContract(t, map[string]string{"farm.xml": farm}).shows("no rate card")
	s.goTo("monthly price").typeText("1000").press("enter").typeText("usd").goTo("tax").typeText("20")
	s.shows("USD 1,200.00 a month, 14,400.00 for the term", "✓ valid")

	alone := openSession(t, testkit.Folder(t, map[string]string{"a.xml": string(s.draft.Content())}), "a.xml")
	alone.shows("USD 1,200.00 a month")
}

func TestSignedRatesAreShownAndNotEdited(t *testing.T) {
	const price = `<Price Currency="EUR"><Rates Every="month"><ServiceFee>25</ServiceFee>` +
		`<BandwidthRate Price="4.50" Per="1 Mbit/s"/></Rates></Price></ESLA>`
	signed := strings.Replace(testkit.Expand(webContract("A", "80", "1 MB/s")), "</ESLA>", price, 1)
	s := openSession(t, testkit.Folder(t, map[string]string{"a.xml": signed}), "a.xml").goTo("yearly rise")
	s.shows("Signed rates", "Service fee 25", "Price of bandwidth 4.50 per 1 Mbit/s").hides("Price of storage")
	s.hides("delete price").press("^d").hides("not saved")
	s.press("down down down 9").shows("not for editing", "esla reprice").press("backspace ^d").hides("not saved")
	s.press("^f").typeText("service fee").shows("Nothing matches").press("esc")

	// Rates that a negotiated price has replaced can go.
	s.goTo("monthly price").typeText("50").press(strings.Repeat("down ", 7)).shows("These rates are ignored")
	s.press("^d").contains(`<Price Monthly="50" Currency="EUR"/>`)

	faulty := strings.Replace(signed, ">25<", ">lots<", 1)
	s = openSession(t, testkit.Folder(t, map[string]string{"a.xml": faulty}), "a.xml")
	s.press("^t").typeText("25").shows("✓ valid")
}

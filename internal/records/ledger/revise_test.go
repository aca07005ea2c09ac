package ledger

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/calendar"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

// sold describes one service of a site. Its zero fields are those of the service "web" of the customer's contract
// "Shop", which runs from 2026-01-01 in shop.xml, at the address :80, on a rate card with a fee of 100.
type sold struct {
	contract, service, customer string
	// A start or an address of "-" is none, and a file of "-" means that there is no origin.
	start, end, file, address string
	formerName                string
	priority                  int
	// A negative fee means that there is no rate card.
	fee     quantity.Ratio
	billing config.BillingTerms
}

func (s sold) agreement() config.Agreement {
	or := func(value, usual string) string {
		if value == "" {
			return usual
		}
		return strings.TrimPrefix(value, "-")
	}
	id := config.ServiceID{Contract: or(s.contract, "Shop"), Service: or(s.service, "web")}
	a := config.Agreement{
		Terms:    config.Terms{ServiceID: id, Priority: s.priority},
		Requests: config.AdmittedService{ServiceID: id},
		Reported: config.ReportedService{ServiceID: id, Customer: or(s.customer, "Customer")},
		Billing:  s.billing,
	}
	a.Term.Start, _ = calendar.ParseDate(or(s.start, "2026-01-01"))
	a.Term.End, _ = calendar.ParseDate(s.end)
	if s.fee == 0 {
		s.fee = 100
	}
	if s.fee > 0 && s.billing.Price.Monthly == nil {
		a.Rates = &config.RateCard{Currency: "EUR", ServiceFee: s.fee}
	}
	if s.file != "-" {
		a.Origin = config.Origin{File: or(s.file, "shop.xml"), Address: or(s.address, ":80")}
		a.Origin.FormerNames = strings.Fields(s.formerName)
	}
	return a
}

type soldSite []sold

func (site soldSite) agreements() (all []config.Agreement) {
	for _, s := range site {
		all = append(all, s.agreement())
	}
	return all
}

func dayOfJune(n int) time.Time { return time.Date(2026, time.June, n, 0, 0, 0, 0, time.UTC) }

// reviseDaily puts each site in force in turn, from 1 June on, and returns the last result.
func reviseDaily(t *testing.T, l *Ledger, sites ...soldSite) (revised []Revised) {
	t.Helper()
	for i, site := range sites {
		var err error
		revised, err = l.Revise(dayOfJune(1+i), site.agreements(), "")
		testkit.Check(t, err)
	}
	return revised
}

func adoptOn(t *testing.T, l *Ledger, now time.Time, site soldSite) Adoption {
	t.Helper()
	adoption, err := l.Adopt(now, site.agreements(), "")
	testkit.Check(t, err)
	return adoption
}

func storedTerms(t *testing.T, l *Ledger) (all []record.Terms) {
	t.Helper()
	testkit.Check(t, l.Read(func(v View) { all = v.Terms() }))
	return all
}

func TestWhichCardPricesEachVersion(t *testing.T) {
	own := config.BillingTerms{OwnRates: true}
	for name, c := range map[string]struct {
		sites []soldSite
		want  []quantity.Ratio
	}{
		"a new card":      {[]soldSite{{{}}, {{fee: 300}}}, []quantity.Ratio{100}},
		"a deleted card":  {[]soldSite{{{}}, {{fee: -1}}}, []quantity.Ratio{100}},
		"a first card":    {[]soldSite{{{fee: -1}}, {{fee: 300}}}, []quantity.Ratio{0, 300}},
		"an edit":         {[]soldSite{{{}}, {{fee: 300, priority: 1}}}, []quantity.Ratio{100, 100}},
		"a rename":        {[]soldSite{{{}}, {{fee: 300, contract: "Store"}}}, []quantity.Ratio{100, 100}},
		"an absence":      {[]soldSite{{{}}, {}, {{fee: 300}}}, []quantity.Ratio{100, 100}},
		"a new price":     {[]soldSite{{{}}, {{fee: 300, billing: own}}}, []quantity.Ratio{100, 300}},
		"a deleted price": {[]soldSite{{{billing: own}}, {{fee: 300}}}, []quantity.Ratio{100}},
		"no first day":    {[]soldSite{{{start: "-"}}, {{start: "-", fee: 300}}}, []quantity.Ratio{100}},
		"an added service": {
			[]soldSite{{{}}, {{service: "ftp", address: ":21", fee: 300}, {fee: 300}}}, []quantity.Ratio{100, 100},
		},
		"a new card until the first day": {
			[]soldSite{{{start: "2026-06-03"}}, {{start: "2026-06-03", fee: 200}}, {{start: "2026-06-03", fee: 300}}},
			[]quantity.Ratio{100, 200},
		},
		"a new term": {
			[]soldSite{{{end: "2026-06-01"}}, {{start: "2026-06-02", fee: 300}}}, []quantity.Ratio{100, 300},
		},
		"a customer who comes back": {
			[]soldSite{{{}}, {}, {{start: "2026-06-03", fee: 300}}}, []quantity.Ratio{100, 300},
		},
	} {
		l := create(t, t.TempDir())
		reviseDaily(t, l, c.sites...)
		var fees []quantity.Ratio
		for _, terms := range storedTerms(t, l) {
			var fee quantity.Ratio
			if terms.Rates != nil {
				fee = terms.Rates.ServiceFee
			}
			fees = append(fees, fee)
		}
		if !slices.Equal(fees, c.want) {
			t.Errorf("after %s, the fees are %d, want %d", name, fees, c.want)
		}
	}
}

func TestADeletedMonthlyPriceIsKeptWithItsDiscount(t *testing.T) {
	price := clause.Price{Currency: "USD", Monthly: new(quantity.One), Discount: quantity.One / 10}
	revised := reviseDaily(
		t,
		create(t, t.TempDir()),
		soldSite{{billing: config.BillingTerms{Price: price}}},
		soldSite{{}},
	)
	if got := revised[0]; got.IsNew || got.Rates != nil || got.Currency() != "USD" {
		t.Errorf("got %+v", got)
	}
}

func TestOnlyTheUnitOfBandwidthFollowsTheFarm(t *testing.T) {
	l := create(t, t.TempDir())
	reviseDaily(t, l, soldSite{{}})
	site := soldSite{{fee: 300}}.agreements()
	site[0].Rates.InBits = true
	revised, err := l.Revise(dayOfJune(2), site, "")
	testkit.Check(t, err)
	if card := revised[0].Rates; !card.InBits || card.ServiceFee != 100 || site[0].Rates.ServiceFee != 300 {
		t.Errorf("the card is %+v, and the caller's is %+v", card, site[0].Rates)
	}
}

func TestTermsThatWereEncodedInAnotherWayAreTheSame(t *testing.T) {
	l := create(t, t.TempDir())
	reviseDaily(t, l, soldSite{{file: "-"}})
	_, err := l.db.Exec("UPDATE terms SET agreement = json_set(json_remove(agreement, '$.priority'), '$.priority', 0)")
	testkit.Check(t, err)
	if revised := reviseDaily(t, l, soldSite{{}}); revised[0].IsNew {
		t.Error("the service has a new version")
	}
}

func TestViolationsStayOpenUntilTheirServiceGoes(t *testing.T) {
	l := create(t, t.TempDir())
	reviseDaily(t, l, soldSite{{}})
	batch := NewBatch(dayOfJune(1))
	batch.Violations[1] = record.Violation{ID: 1, Terms: 1, Open: true}
	testkit.Check(t, l.Write(batch))
	open := func() (n int) {
		testkit.Check(t, l.Read(func(v View) { n = len(v.State().Open[1]) }))
		return n
	}
	edited := reviseDaily(t, l, soldSite{{priority: 1}})[0]
	if open() != 1 || edited.ID != 2 || edited.Follows != 1 {
		t.Errorf("after an edit, %d are open, and version %d follows %d", open(), edited.ID, edited.Follows)
	}
	reviseDaily(t, l, soldSite{})
	if open() != 0 {
		t.Error("the violation outlives its service")
	}
}

// spansOf describes the time of each version: "2026-01-01 to 2026-06-02".
func spansOf(t *testing.T, l *Ledger) (spans []string) {
	for _, terms := range storedTerms(t, l) {
		span := terms.Since.Format(time.DateOnly)
		if !terms.Until.IsZero() {
			span += " to " + terms.Until.Format(time.DateOnly)
		}
		spans = append(spans, span)
	}
	return spans
}

func TestAdoptCountsOnlyANewContractFromItsFirstDay(t *testing.T) {
	l := create(t, t.TempDir())
	adoptOn(t, l, dayOfJune(1), soldSite{{}})
	adoption := adoptOn(t, l, dayOfJune(2), soldSite{
		{priority: 1},
		{service: "ftp", address: ":21"},
		{contract: "Ageless", start: "-", file: "a.xml", address: ":81"},
		{contract: "Later", start: "2027-01-01", file: "b.xml", address: ":82"},
	})
	want := []string{"2026-01-01 to 2026-06-02", "2026-06-02", "2026-06-02", "1970-01-01", "2026-06-02"}
	if got := spansOf(t, l); !slices.Equal(got, want) {
		t.Errorf("the versions run %q, want %q", got, want)
	}
	const wantNews = "[Shop / ftp Ageless / web Later / web] [Shop / web]"
	if got := fmt.Sprint(adoption.Added, adoption.Changed); got != wantNews {
		t.Errorf("added and changed are %s, want %s", got, wantNews)
	}
}

func TestIngestAndTheEnforcerTakeTurnsWithNoNewVersions(t *testing.T) {
	l := create(t, t.TempDir())
	// The enforcer's files leave out a contract that has ended.
	running := soldSite{{}}
	whole := soldSite{{}, {contract: "Ended", end: "2026-03-31", file: "ended.xml", address: ":81"}}
	for n := 1; n < 6; n += 2 {
		adoptOn(t, l, dayOfJune(n), whole)
		_, err := l.Revise(dayOfJune(n+1), running.agreements(), "")
		testkit.Check(t, err)
	}
	if got := spansOf(t, l); len(got) != 2 {
		t.Errorf("the versions run %q", got)
	}
}

func TestAContractThatWasCutShortEndsWithItsLastDay(t *testing.T) {
	for end, want := range map[string]string{
		"2026-06-19": "2026-01-01 to 2026-06-20",
		"2026-03-31": "2026-01-01 to 2026-06-10", // It was seen running on 10 June.
	} {
		l := create(t, t.TempDir())
		adoptOn(t, l, dayOfJune(10), soldSite{{}})
		adoptOn(t, l, dayOfJune(30), soldSite{{end: end}})
		if got := spansOf(t, l); !slices.Equal(got, []string{want}) {
			t.Errorf("with the last day %s, the versions run %q, want %q", end, got, want)
		}
	}
}

func TestAdoptLeavesNoGapBeforeARenewal(t *testing.T) {
	l := create(t, t.TempDir())
	adoptOn(t, l, dayOfJune(1), soldSite{{end: "2026-06-09"}})
	adoptOn(t, l, dayOfJune(30), soldSite{{end: "2027-06-09"}})
	want := []string{"2026-01-01 to 2026-06-10", "2026-06-10"}
	if got := spansOf(t, l); !slices.Equal(got, want) {
		t.Errorf("the versions run %q, want %q", got, want)
	}
}

package codegen_test

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/calendar"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

func TestTheEnforcerReadsBackEveryTermOfTheContract(t *testing.T) {
	loaded, err := config.Load(generate(t, writeSiteWithEveryTerm(t), "enforcer"))
	testkit.Check(t, err)
	berlin, err := calendar.ParseZone("Europe/Berlin")
	testkit.Check(t, err)
	sunday, err := calendar.ParseDays("Sun")
	testkit.Check(t, err)
	const percent = quantity.One / 100
	day := calendar.Date{Year: 2027, Month: 2, Day: 3}
	want := config.BillingTerms{
		Price: clause.Price{
			SetupFee: new(150 * quantity.One), Discount: 10 * percent, Tax: 81 * percent / 10, YearlyRise: 3 * percent,
		},
		OwnRates:      true,
		MonthStartsOn: 15,
		Uptime: &clause.Uptime{
			Target: 999 * percent / 10, Measure: clause.ByBadMinutes, MinimumRequests: 1, ErrorShare: 10 * percent,
			ShortestOutage: 300, Cap: 50 * percent, Floor: quantity.One,
			Steps: &clause.Steps{After: new(clause.Seconds(3600)), Length: 1800, Credit: 5 * percent},
		},
		Maintenance: []calendar.Window{
			{Days: sunday, From: 2 * 60, To: 4 * 60, Zone: berlin},
			{Days: calendar.EveryDay, From: 22 * 60, To: 60, Zone: berlin, StartDate: day, EndDate: day},
		},
		Allowances: []clause.Allowance{
			{Of: clause.BytesBoth, Included: 1e12, Per: 1e9, ThenBandwidth: new(quantity.Bandwidth(1_250_000))},
			{
				Of: clause.Requests, Pooled: true, Included: 2e6, Per: 1e6, RoundUp: true,
				Bands: []clause.Band{{Price: 7 * quantity.One}},
			},
		},
		CommittedRate: &clause.CommittedRate{
			Bandwidth: 12_500_000, Percentile: 95 * percent, Price: 150 * percent, Per: 125_000,
		},
	}
	agreement := loaded.Agreements()[0]
	if diff := cmp.Diff(want, agreement.Billing, cmpopts.EquateComparable(calendar.Zone{})); diff != "" {
		t.Error(diff)
	}
	if agreement.Currency() != "CHF" || agreement.Rates.ServiceFee != 25*quantity.One {
		t.Errorf("the rates are %+v", agreement.Rates)
	}
	if !agreement.Term.End.IsZero() || !slices.Equal(agreement.Origin.FormerNames, []string{"Stall"}) {
		t.Errorf("the term is %+v, and the origin %+v", agreement.Term, agreement.Origin)
	}
}

func TestOnlyASiteWithNoBillingTermsLoadsWithoutItsBillingFile(t *testing.T) {
	other := generate(t, writeTermsSite(t, "", `<Price Monthly="1" Currency="EUR"/>`), "enforcer")
	stale := []byte(readFile(t, filepath.Join(other, config.BillingFile)))
	damages := map[string]func(file string) error{
		"missing": os.Remove,
		"stale":   func(file string) error { return os.WriteFile(file, stale, 0o644) },
	}
	for name, damage := range damages {
		load := func(site string) (*config.Deployment, error) {
			out := generate(t, site, "enforcer")
			testkit.Check(t, damage(filepath.Join(out, config.BillingFile)))
			return config.Load(out)
		}
		if _, err := load(writeSiteWithEveryTerm(t)); err == nil || !strings.Contains(err.Error(), config.BillingFile) {
			t.Errorf("with terms and a %s file, the error is %v", name, err)
		}
		loaded, err := load(writeSite(t, "", serviceXML("HTTPService", "web", "127.0.0.1 80", "", "")))
		testkit.Check(t, err)
		if terms := loaded.Agreements()[0].Billing; !terms.IsZero() {
			t.Errorf("with no terms and a %s file, the service has %+v", name, terms)
		}
	}
}

// firstReleaseKeys lists the keys that the first release writes for the site of writeTermsSite, without its new terms.
const firstReleaseKeys = `
	address bandwidth clientTimeout contract controlPort customer cycle direction dispatchers end generation
	guarantee hosts idleTimeout levels listen mail minimumConnectionBandwidth name poll pool pools priority
	protocol provider queueLength queueTimeout rates reports retryAfter scheduling season sender servers service
	services sessionLimit sessionPolicy sharedBy start surgePolicy term trigger unenforced utilisation utility
	version weight zone`

// A dispatcher of the first release loads every file but billing.json, and refuses a key that it does not know.
func TestBillingTermsAddNoKeyToTheOtherFiles(t *testing.T) {
	out := generate(t, writeSiteWithEveryTerm(t), "enforcer")
	files := []string{
		filepath.Join(out, config.ManagerFile),
		filepath.Join(out, config.ReportsFile),
		dispatcherFile(out, 1, config.DispatcherFile),
		dispatcherFile(out, 1, config.AdmissionFile),
	}
	keys := map[string]bool{}
	for _, file := range files {
		for _, match := range regexp.MustCompile(`"(\w+)":`).FindAllStringSubmatch(readFile(t, file), -1) {
			keys[match[1]] = true
		}
	}
	// The contract renews, so its term has no end.
	want := slices.DeleteFunc(strings.Fields(firstReleaseKeys), func(key string) bool { return key == "end" })
	if diff := cmp.Diff(want, slices.Sorted(maps.Keys(keys))); diff != "" {
		t.Error(diff)
	}
}

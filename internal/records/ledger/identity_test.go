package ledger

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
)

// identityCases each give some sites in turn, and the present name of every version, oldest first. A name with no
// slash is that of a contract, whose service is "web".
var identityCases = map[string]struct {
	sites []soldSite
	want  string
}{
	"a contract":         {[]soldSite{{{}}, {{contract: "B", customer: "B"}}}, "B B"},
	"a service":          {[]soldSite{{{}}, {{service: "www", priority: 1}}}, "Shop/www Shop/www"},
	"both":               {[]soldSite{{{}}, {{contract: "B", service: "www"}}}, "B/www B/www"},
	"there and back":     {[]soldSite{{{}}, {{contract: "B"}}, {{}}}, "Shop Shop Shop"},
	"with its file":      {[]soldSite{{{}}, {{contract: "B", file: "b.xml"}}}, "B B"},
	"with its address":   {[]soldSite{{{}}, {{contract: "B", address: ":81"}}}, "B B"},
	"after an absence":   {[]soldSite{{{}}, {}, {{contract: "B"}}}, "B B"},
	"with no first day":  {[]soldSite{{{start: "-"}}, {{contract: "B", customer: "B", start: "-"}}}, "B B"},
	"with no origin":     {[]soldSite{{{file: "-"}}, {{contract: "B", customer: "B", service: "www"}}}, "B/www B/www"},
	"a renewal":          {[]soldSite{{{}}, {{contract: "B", start: "2026-06-02"}}}, "Shop B"},
	"a reused file":      {[]soldSite{{{}}, {{contract: "B", customer: "B", address: ":81"}}}, "Shop B"},
	"a reused name":      {[]soldSite{{{}}, {}, {{customer: "B", start: "2026-06-03"}}}, "Shop_(former) Shop"},
	"a new first day":    {[]soldSite{{{}}, {{start: "2026-02-01"}}}, "Shop Shop"},
	"a replaced service": {[]soldSite{{{}}, {{service: "ftp", address: ":21", priority: 1}}}, "Shop Shop/ftp"},
	"a copy":             {[]soldSite{{{}}, {{contract: "B", file: "b.xml", formerName: "Shop"}, {}}}, "Shop B"},
	"a copy that outlives its original": {
		[]soldSite{{{}, {contract: "B", file: "b.xml"}}, {{contract: "B", file: "b.xml"}}}, "Shop B",
	},
	"a reused address, with no first day": {
		[]soldSite{{{start: "-"}}, {{contract: "B", customer: "B", file: "b.xml", start: "-"}}}, "Shop B",
	},
	"other terms and another customer, with no origin": {
		[]soldSite{{{file: "-"}}, {{contract: "B", customer: "B", priority: 1}}}, "Shop B",
	},
	"two that are alike, with no origin": {
		[]soldSite{{{file: "-"}, {contract: "B", file: "-"}}, {{contract: "C"}}}, "Shop B C",
	},
	"a former name": {
		[]soldSite{{{}}, {{contract: "B", customer: "B", start: "-", file: "b.xml", address: "-", formerName: "Shop"}}},
		"B B",
	},
	"a former name that is added later": {
		[]soldSite{{{}}, {{contract: "B", start: "-"}}, {{contract: "B", start: "-", formerName: "Shop"}}}, "B B",
	},
	"a former name that another contract takes and gives up": {
		[]soldSite{
			{{}},
			{{contract: "B", formerName: "Shop"}},
			{{contract: "B", formerName: "Shop"}, {file: "new.xml", address: ":81"}},
			{{contract: "B", formerName: "Shop"}},
			{{contract: "B", formerName: "Shop", start: "2026-02-01"}},
		},
		"B B Shop B",
	},
	"swapped names": {
		[]soldSite{
			{{customer: "A"}, {contract: "B", customer: "B", file: "b.xml", address: ":81"}},
			{{contract: "B", customer: "B"}, {customer: "A", file: "b.xml", address: ":81"}},
		},
		"B Shop B Shop",
	},
	"swapped files": {
		[]soldSite{
			{{}, {contract: "B", file: "b.xml", address: ":81"}},
			{{file: "b.xml"}, {contract: "B", address: ":81"}},
		},
		"Shop B",
	},
	"services that swap names": {
		[]soldSite{
			{{}, {service: "ftp", address: ":21", priority: 1}},
			{{service: "ftp"}, {address: ":21", priority: 1}},
		},
		"Shop/ftp Shop Shop/ftp Shop",
	},
	"a name that is taken at once": {
		[]soldSite{{{}}, {{start: "2026-06-02", file: "new.xml", address: ":81"}, {contract: "B"}}}, "B Shop B",
	},
	"the name of a contract that has gone": {
		[]soldSite{{{}, {contract: "B", file: "b.xml", address: ":81"}}, {{}}, {{contract: "B"}}}, "B B_(former) B",
	},
	"a service that had gone": {
		[]soldSite{{{}, {service: "ftp", address: ":21"}}, {{}}, {{contract: "B"}}}, "B B/ftp B",
	},
}

func presentNames(t *testing.T, l *Ledger) string {
	var names []string
	for _, terms := range storedTerms(t, l) {
		name := strings.TrimSuffix(terms.Contract+"/"+terms.Service, "/web")
		names = append(names, strings.ReplaceAll(name, " ", "_"))
	}
	return strings.Join(names, " ")
}

func TestWhichChangesAreRenames(t *testing.T) {
	for name, c := range identityCases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			active := create(t, t.TempDir())
			standby := create(t, t.TempDir())
			active.Replicate(func(entry []byte) (string, error) { return "1", standby.Apply(entry, "1") })
			last := c.sites[len(c.sites)-1]
			reviseDaily(t, active, c.sites...)
			for _, l := range []*Ledger{standby, active} {
				// The same site again changes nothing, on either replica.
				revised, err := l.Revise(dayOfJune(20), last.agreements(), "")
				testkit.Check(t, err)
				if got := presentNames(t, l); got != c.want {
					t.Errorf("the versions are named %q, want %q", got, c.want)
				}
				if slices.ContainsFunc(revised, func(r Revised) bool { return r.FormerID != r.ServiceID }) {
					t.Errorf("the same site is renamed again: %+v", revised)
				}
				active.Replicate(nil)
			}
		})
	}
}

func TestEveryReadGivesThePresentName(t *testing.T) {
	// SQLite and Go escape an ampersand differently.
	old := config.ServiceID{Contract: "A & B", Service: "web"}
	present := config.ServiceID{Contract: "C & D", Service: "www"}
	second := record.Interval{Start: dayOfJune(1).Unix(), End: dayOfJune(1).Unix() + 1}
	share := func(id config.ServiceID) record.Subject {
		return record.Subject{Kind: record.Share, ClassID: config.ClassID{ServiceID: id}}
	}
	l := create(t, t.TempDir())
	reviseDaily(t, l, soldSite{{contract: old.Contract}})
	batch := NewBatch(dayOfJune(1))
	batch.Usage[record.Period{Terms: 1, Start: second.Start, Day: second.Start}] = record.Usage{Served: 7}
	batch.Violations[1] = record.Violation{ID: 1, Terms: 1, Party: record.Provider}
	batch.Changes = []record.LevelChange{{Terms: 1, Level: "Rush"}}
	batch.Cursors[record.Subscription{ServiceID: old}] = record.Cursor{At: dayOfJune(1)}
	batch.Overrides = []record.Override{{Subject: share(old), Value: "50%"}}
	batch.AddState(old, second, true)
	testkit.Check(t, l.Write(batch))

	revised := reviseDaily(t, l, soldSite{{contract: present.Contract, service: present.Service}})[0]
	testkit.Check(t, l.Read(func(v View) {
		first := v.TermsOf(present)[0]
		state := v.State()
		cursor := state.Cursors[record.Subscription{ServiceID: present}]
		for what, holds := range map[string]bool{
			"result":       revised.FormerID == old && revised.Follows == 1 && revised.SignedAs == present,
			"terms":        first.SignedAs == old && first.Reported.ServiceID == present,
			"requests":     first.Requests.ServiceID == present,
			"totals":       state.Totals[present].Served == 7 && len(state.Totals) == 1,
			"violations":   v.LatestViolations(1)[0].ServiceID == present,
			"level":        state.Levels[present].Level == "Rush",
			"cursor":       !cursor.At.IsZero() && len(state.Cursors) == 1,
			"override":     state.Overrides[0].Subject == share(present),
			"measurements": len(v.States(present, second).Down) == 1 && len(v.States(old, second).Down) == 0,
		} {
			if !holds {
				t.Errorf("the %s did not follow the rename", what)
			}
		}
	}))

	batch = NewBatch(dayOfJune(2))
	batch.Overrides = []record.Override{{Subject: share(present)}}
	testkit.Check(t, l.Write(batch))
	testkit.Check(t, l.Read(func(v View) {
		if overrides := v.State().Overrides; overrides != nil {
			t.Errorf("a release under the new name leaves %v", overrides)
		}
	}))
}

func TestALateFormerNameJoinsTwoAccountsWithNoOverlap(t *testing.T) {
	l := create(t, t.TempDir())
	moved := sold{contract: "B", customer: "B", file: "b.xml", address: ":81", fee: 300}
	adoptOn(t, l, dayOfJune(1), soldSite{{}})
	adoptOn(t, l, dayOfJune(2), soldSite{moved})
	moved.formerName = "Shop"
	adoption := adoptOn(t, l, dayOfJune(3), soldSite{moved})
	got := fmt.Sprint(presentNames(t, l), spansOf(t, l))
	const want = "B B B[2026-01-01 to 2026-06-02 2026-06-02 to 2026-06-03 2026-06-03]"
	if fee := adoption.Services[0].Rates.ServiceFee; got != want || fee != 100 {
		t.Errorf("got %s with the fee %d, want %s with the first card's 100", got, fee, want)
	}
}

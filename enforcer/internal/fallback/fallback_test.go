package fallback_test

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/fallback"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

type budgets = map[string]quantity.Bandwidth

var (
	june = time.Date(2030, time.June, 15, 12, 0, 0, 0, time.UTC)
	july = time.Date(2030, time.July, 15, 12, 0, 0, 0, time.UTC)
)

// service describes a service with one default level, on the pool "web" unless it names another.
type service struct {
	dispatchers []string
	pool        string
	bandwidth   quantity.Bandwidth
	perSecond   quantity.Throughput
	weight      quantity.Ratio
}

// newDeployment returns a farm with a bandwidth of 1000, and the dispatchers a, b and c, which may each carry it all.
func newDeployment(services ...service) *config.Deployment {
	d := &config.Deployment{Admissions: make([]config.Admission, 1)}
	d.Manager.Bandwidth = 1000
	for _, name := range []string{"a", "b", "c"} {
		d.Manager.Dispatchers = append(d.Manager.Dispatchers, config.ManagedDispatcher{Name: name, Bandwidth: 1000})
	}
	for i, s := range services {
		id := config.ServiceID{Service: string(rune('p' + i))}
		level := config.Level{
			Name:      "normal",
			Timing:    calendar.Timing{Trigger: calendar.ByDefault},
			Guarantee: s.bandwidth,
		}
		d.Manager.Services = append(d.Manager.Services, config.ManagedService{
			Terms:       config.Terms{ServiceID: id, Levels: []config.Level{level}},
			Dispatchers: s.dispatchers,
			Pool:        cmp.Or(s.pool, "web"),
		})
		d.Admissions[0].Services = append(d.Admissions[0].Services, config.AdmittedService{
			ServiceID: id,
			Weight:    s.weight * quantity.One,
			Levels:    []config.AdmittedLevel{{Name: "normal", Guarantee: s.perSecond * quantity.RequestPerSecond}},
		})
	}
	return d
}

// twoServices guarantees 300 + 100 on dispatcher a, and 100 on dispatcher b. Dispatcher c has no service.
func twoServices() *config.Deployment {
	return newDeployment(
		service{dispatchers: []string{"a"}, bandwidth: 300},
		service{dispatchers: []string{"a", "b"}, bandwidth: 200},
	)
}

func wantBudgets(t *testing.T, d *config.Deployment, at time.Time, want budgets) {
	t.Helper()
	if got := fallback.New(d).Budgets(at); !maps.Equal(got, want) {
		t.Errorf("in %s the budgets are %v, want %v", at.Month(), got, want)
	}
}

func TestBudgetsAreGuaranteesPlusAnEvenPartOfTheRest(t *testing.T) {
	wantBudgets(t, twoServices(), june, budgets{"a": 400 + 250, "b": 100 + 250, "c": 0})
}

func TestWhatADispatcherCannotCarryGoesToTheOthers(t *testing.T) {
	d := twoServices()
	d.Manager.Dispatchers[0].Bandwidth = 450
	wantBudgets(t, d, june, budgets{"a": 450, "b": 550, "c": 0})
}

// An operator may switch to the level while the manager cannot reach a dispatcher.
func TestBudgetsHaveRoomForALevelOnCall(t *testing.T) {
	d := twoServices()
	onCall := config.Level{Name: "launch", Timing: calendar.Timing{Trigger: calendar.OnCall}, Guarantee: 700}
	d.Manager.Services[0].Levels = append(d.Manager.Services[0].Levels, onCall)
	wantBudgets(t, d, june, budgets{"a": 800 + 50, "b": 100 + 50, "c": 0})
}

func TestAGuaranteeEndsWithItsContract(t *testing.T) {
	utc, err := calendar.ParseZone("UTC")
	testkit.Check(t, err)
	d := twoServices()
	d.Manager.Services[0].Term = calendar.Term{End: calendar.Date{Year: 2030, Month: time.June, Day: 30}, Zone: utc}
	wantBudgets(t, d, june, budgets{"a": 400 + 250, "b": 100 + 250, "c": 0})
	wantBudgets(t, d, july, budgets{"a": 100 + 400, "b": 100 + 400, "c": 0})
}

func TestSlots(t *testing.T) {
	// Dispatcher a is guaranteed 20 × 2 + 10 = 50 standard requests per second on the pool, and dispatcher b 10.
	allocation := fallback.New(newDeployment(
		service{dispatchers: []string{"a"}, perSecond: 20, weight: 200},
		service{dispatchers: []string{"a", "b"}, perSecond: 20, weight: 100},
		service{dispatchers: []string{"b", "c"}, perSecond: 500, weight: 100, pool: "other"},
		service{perSecond: 500, weight: 100}, // no dispatcher carries a service that has no address
	))
	if got := allocation.Dispatchers("web"); !slices.Equal(got, []string{"a", "b"}) {
		t.Errorf("the pool's dispatchers are %v", got)
	}
	servers := []config.Server{{Concurrency: 30}, {Concurrency: 60}, {}}
	for name, c := range map[string]struct {
		perSecond quantity.Throughput
		want      map[string][]int
	}{
		// 40 are spare, so a gets (50 + 20) / 100 of each server.
		"a pool with room": {perSecond: 100, want: map[string][]int{"a": {21, 42, 0}, "b": {9, 18, 0}}},
		// The pool is assumed to serve 120, so a gets (50 + 30) / 120.
		"no stated throughput": {perSecond: 0, want: map[string][]int{"a": {20, 40, 0}, "b": {10, 20, 0}}},
		// Nothing is spare, so a gets 50 / 60.
		"an oversold pool": {perSecond: 40, want: map[string][]int{"a": {25, 50, 0}, "b": {5, 10, 0}}},
	} {
		pool := &config.Pool{Name: "web", Servers: servers, Throughput: c.perSecond * quantity.RequestPerSecond}
		if got := allocation.Slots(pool, june); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

package codegen

import (
	"net/netip"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/calendar"
)

// This test fails if a field is added to the plan but not to the enforcer's templates.
func TestTheEnforcerReadsBackTheWholePlan(t *testing.T) {
	checkRoundTrip(t, "classes")
	checkRoundTrip(t, "plans")
	loaded := checkRoundTrip(t, "time-zones")
	directions := map[string]config.Direction{}
	for _, service := range loaded.Dispatchers[0].Services {
		directions[service.Service+" in "+service.Pool] = service.Direction
	}
	want := map[string]config.Direction{
		"web in web":          config.ToUsers,
		"archive in files":    config.ToServers,
		"catalogues in files": config.ToUsers,
	}
	if diff := cmp.Diff(want, directions); diff != "" {
		t.Error(diff)
	}
}

// checkRoundTrip checks that loading a sample's generated files returns its plan, and returns what was loaded.
func checkRoundTrip(t *testing.T, sample string) *config.Deployment {
	r := Request{Site: "../samples/" + sample, At: time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC), Out: t.TempDir()}
	_, err := Generate(r)
	testkit.Check(t, err)
	loaded, err := config.Load(r.Out)
	testkit.Check(t, err)
	site, _, _ := r.validate()
	options := cmp.Options{
		cmpopts.EquateEmpty(),
		cmpopts.IgnoreFields(config.Manager{}, "Unenforced"),
		cmpopts.EquateComparable(calendar.Zone{}, netip.AddrPort{}),
	}
	if diff := cmp.Diff(Plan(site, r.At), loaded, options); diff != "" {
		t.Error(diff)
	}
	return loaded
}

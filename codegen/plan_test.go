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

// A field that is added to the plan and not to a template would be lost here.
func TestTheEnforcerReadsBackTheWholePlan(t *testing.T) {
	readBack(t, "classes")
	loaded := readBack(t, "time-zones")
	directions := map[string]config.Direction{}
	for _, service := range loaded.Dispatchers[0].Services {
		directions[service.Service+" in "+service.Pool] = service.Direction
	}
	want := map[string]config.Direction{"web in web": config.ToUsers, "archive in files": config.ToServers, "catalogues in files": config.ToUsers}
	if diff := cmp.Diff(want, directions); diff != "" {
		t.Error(diff)
	}
}

func readBack(t *testing.T, sample string) *config.Deployment {
	r := Request{Site: "../samples/" + sample, At: time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC), Out: t.TempDir()}
	_, err := Generate(r)
	testkit.Check(t, err)
	loaded, err := config.Load(r.Out)
	testkit.Check(t, err)
	site, _, _ := r.validate()
	if diff := cmp.Diff(Plan(site, r.At), loaded, cmpopts.EquateEmpty(), cmpopts.IgnoreFields(config.Manager{}, "Unenforced"),
		cmpopts.EquateComparable(calendar.Zone{}, netip.AddrPort{})); diff != "" {
		t.Error(diff)
	}
	return loaded
}

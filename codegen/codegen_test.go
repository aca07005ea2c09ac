package codegen_test

import (
	"net/netip"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"example.com/esla/codegen"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/calendar"
)

// A field that is added to the plan and not to a template would be lost here.
func TestTheEnforcerReadsBackTheWholePlan(t *testing.T) {
	out := t.TempDir()
	outcome, err := codegen.Generate("../samples/time-zones", time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC), []string{codegen.Enforcer}, out)
	testkit.Check(t, err)
	loaded, err := config.Load(out)
	testkit.Check(t, err)
	if diff := cmp.Diff(outcome.Plan, loaded, cmpopts.EquateEmpty(), cmpopts.EquateComparable(calendar.Zone{}, netip.AddrPort{})); diff != "" {
		t.Error(diff)
	}
	directions := map[string]config.Direction{}
	for _, service := range loaded.Dispatchers[0].Services {
		directions[service.Service+" in "+service.Pool] = service.Direction
	}
	want := map[string]config.Direction{"web in web": config.ToUsers, "archive in files": config.ToServers, "catalogues in files": config.ToUsers}
	if diff := cmp.Diff(want, directions); diff != "" {
		t.Error(diff)
	}
}

//go:build linux

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/billing/statement"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/calendar"
)

// released holds files as a user could have stored them, in the first version of each format.
const released = "testdata/released/1"

func TestReleasedDocumentsAndGeneratedFilesOpen(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"classes", "house", "sessions", "surge", "zones"} {
		testkit.Run(t, "esla", "validate", filepath.Join(released, "sites", name), "--at", "2026-12-20")
	}
	for name, services := range map[string]int{"classes": 4, "sessions": 4, "surge": 2} {
		deployment, err := config.Load(filepath.Join(released, "generated", name))
		testkit.Check(t, err)
		if len(deployment.Manager.Services) != services {
			t.Errorf("%s has %d services, want %d", name, len(deployment.Manager.Services), services)
		}
	}
}

// The totals are those that the first release printed for this ledger.
func TestAReleasedLedgerGivesTheSameStatementBeforeAndAfterMigration(t *testing.T) {
	t.Parallel()
	state := t.TempDir()
	testkit.Check(t, os.CopyFS(state, os.DirFS(filepath.Join(released, "manager"))))
	file := filepath.Join(state, ledger.FileName)
	bill := func() string {
		return testkit.Run(t, "esla", "statement", "--state", state, "--month", "2026-12", "--at", "2027-01-01",
			"--format", "json")
	}
	original := readText(t, file)
	before := bill()
	for _, total := range []string{`"total": "32.91"`, `"total": "28.14"`} {
		if !strings.Contains(before, total) {
			t.Errorf("the statement does not have %s:\n%s", total, before)
		}
	}
	if readText(t, file) != original {
		t.Error("reading the ledger changed it")
	}

	migrated, err := ledger.Create(state)
	testkit.Check(t, err)
	testkit.Check(t, migrated.Close())
	if readText(t, file) == original {
		t.Error("opening the ledger for writing did not migrate it")
	}
	if after := bill(); after != before {
		t.Errorf("the statement was\n%s\nand after the migration is\n%s", before, after)
	}
}

// When these files were made, the shop's client counted 40 replies of 20,000 bytes and 10 failures before the
// manager stopped, and 25 more replies afterwards. An operator had switched the shop's level, and overridden
// the dispatcher's budget.
func TestAReleasedLedgerAndSpoolCanBeResumed(t *testing.T) {
	t.Parallel()
	f := &testFarm{tb: t, generated: filepath.Join(released, "generated", "classes")}
	natsAddress := testkit.FreeAddress(t).String()
	resume := func(command string, args ...string) *testProcess {
		state := t.TempDir()
		testkit.Check(t, os.CopyFS(state, os.DirFS(filepath.Join(released, command))))
		return f.startWithState(state, command, args...)
	}
	manager := resume("manager", "--listen", natsAddress)
	resume("dispatcher", "--name", dispatcherNames[0], "--nats", natsAddress, "--bind", "127.0.9.1")
	manager.waitFor("the operator's overrides were in force", func(s admin.Status) bool {
		return allLeased(s) && s.Services[0].Level == "Sale" && s.Dispatchers[0].Budget == 10_000_000
	})
	day := time.Date(2026, 12, 20, 0, 0, 0, 0, time.UTC)
	request := statement.Request{
		State: manager.state,
		First: calendar.Today(day),
		Last:  calendar.Today(day),
		Now:   day.AddDate(0, 0, 1),
	}
	testkit.Eventually(t, "the statement had what the client counted", func() bool {
		s, err := statement.Of(request)
		testkit.Check(t, err)
		for _, account := range s.Accounts {
			if account.Contract == "Tartan Paint" {
				u := account.Usage[0]
				return u.Served == 65 && u.Sent == 65*20_000 && u.Failed == 10 && len(account.Violations) > 0
			}
		}
		return false
	})
}

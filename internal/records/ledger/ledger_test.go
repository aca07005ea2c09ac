package ledger

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
)

func TestMain(m *testing.M) { testkit.SeededMain(m) }

func create(t *testing.T, folder string) *Ledger {
	l, err := Create(folder)
	testkit.Check(t, err)
	t.Cleanup(func() { l.Close() })
	return l
}

func writeServed(l *Ledger, requests int64) error {
	b := NewBatch(time.Unix(100, 0))
	b.Usage[record.Period{Terms: 1, Start: 90}] = record.Usage{Served: requests}
	return l.Write(b)
}

func totalServed(t *testing.T, l *Ledger) (requests int64) {
	testkit.Check(t, l.Read(func(v View) { requests = v.State().Totals[config.ServiceID{Contract: "c"}].Served }))
	return requests
}

var agreements = []config.Agreement{{Terms: config.Terms{ServiceID: config.ServiceID{Contract: "c"}}}}

func TestAReplicaAppliesEachEntryOnceAndOnlyInOrder(t *testing.T) {
	active := create(t, t.TempDir())
	standby := create(t, t.TempDir())
	late := create(t, t.TempDir())
	var journal [][]byte
	active.Replicate(func(entry []byte) (string, error) {
		journal = append(journal, entry)
		return fmt.Sprint(len(journal)), nil
	})
	_, err := active.Revise(time.Unix(0, 0), agreements, "")
	testkit.Check(t, errors.Join(err, writeServed(active, 3), writeServed(active, 4)))
	for _, i := range []int{0, 1, 1, 2} {
		testkit.Check(t, standby.Apply(journal[i], ""))
	}
	if totalServed(t, standby) != 7 {
		t.Errorf("the replica has %d served requests, want 7", totalServed(t, standby))
	}
	if err := late.Apply(journal[1], ""); !errors.Is(err, ErrOtherLedger) {
		t.Errorf("a replica that has missed an entry returns %v", err)
	}
	testkit.Check(t, writeServed(late, 1))
	if err := late.Apply(journal[1], ""); !errors.Is(err, ErrOtherLedger) {
		t.Errorf("a ledger with entries of its own returns %v", err)
	}
	testkit.Check(t, writeServed(standby, 1))
	testkit.Check(t, writeServed(active, 2))
	if err := standby.Apply(journal[3], ""); !errors.Is(err, ErrOtherLedger) {
		t.Errorf("a replica that has since run alone returns %v", err)
	}
}

func TestALedgerHaltsWhenItsJournalFails(t *testing.T) {
	l := create(t, t.TempDir())
	failure := errors.New("fenced")
	_, err := l.Revise(time.Unix(0, 0), agreements, "")
	testkit.Check(t, err)
	l.Replicate(func([]byte) (string, error) { return "", failure })
	firstErr := writeServed(l, 1)
	failure = nil // The journal works again, but the ledger must stay halted.
	secondErr := writeServed(l, 2)
	if firstErr == nil || secondErr == nil || totalServed(t, l) != 0 {
		t.Error("the ledger accepted an entry that its journal may not have")
	}
}

func TestAFolderHasOneWriterAndANewerFormatIsRefused(t *testing.T) {
	folder := t.TempDir()
	l := create(t, folder)
	if _, err := Create(folder); err == nil {
		t.Error("a second process can write to the ledger")
	}
	_, err := l.db.Exec("PRAGMA user_version = 3")
	testkit.Check(t, err)
	if _, err := Open(folder); err == nil || !strings.Contains(err.Error(), "format version 3") {
		t.Errorf("got %v", err)
	}
}

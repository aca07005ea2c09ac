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

func create(t *testing.T, folder string) *Ledger {
	l, err := Create(folder)
	testkit.Check(t, err)
	t.Cleanup(func() { l.Close() })
	return l
}

func serve(l *Ledger, requests int64) error {
	b := NewBatch(time.Unix(100, 0))
	b.Usage[record.Period{Terms: 1, Start: 90}] = record.Usage{Served: requests}
	return l.Write(b)
}

func served(t *testing.T, l *Ledger) (requests int64) {
	testkit.Check(t, l.Read(func(v View) { requests = v.State().Totals[config.ServiceID{Contract: "c"}].Served }))
	return requests
}

var agreements = []config.Agreement{{Terms: config.Terms{ServiceID: config.ServiceID{Contract: "c"}}}}

func TestACopyTakesEachEntryOnceAndOnlyInOrder(t *testing.T) {
	active := create(t, t.TempDir())
	standby := create(t, t.TempDir())
	late := create(t, t.TempDir())
	var journal [][]byte
	active.Replicate(func(entry []byte) (string, error) {
		journal = append(journal, entry)
		return fmt.Sprint(len(journal)), nil
	})
	_, err := active.Revise(time.Unix(0, 0), agreements, "")
	testkit.Check(t, errors.Join(err, serve(active, 3), serve(active, 4)))
	for _, i := range []int{0, 1, 1, 2} {
		testkit.Check(t, standby.Apply(journal[i], ""))
	}
	if served(t, standby) != 7 {
		t.Errorf("the copy has %d", served(t, standby))
	}
	if err := late.Apply(journal[1], ""); !errors.Is(err, ErrOtherLedger) {
		t.Errorf("one that has missed an entry says %v", err)
	}
	if err := errors.Join(serve(late, 1), late.Apply(journal[1], "")); !errors.Is(err, ErrOtherLedger) {
		t.Errorf("one with entries of its own says %v", err)
	}
	if err := errors.Join(serve(standby, 1), serve(active, 2), standby.Apply(journal[3], "")); !errors.Is(err, ErrOtherLedger) {
		t.Errorf("a copy that has since run alone says %v", err)
	}
}

func TestALedgerHaltsWhenItsJournalFails(t *testing.T) {
	l := create(t, t.TempDir())
	failure := errors.New("fenced")
	_, err := l.Revise(time.Unix(0, 0), agreements, "")
	testkit.Check(t, err)
	l.Replicate(func([]byte) (string, error) { defer func() { failure = nil }(); return "", failure })
	if serve(l, 1) == nil || serve(l, 2) == nil || served(t, l) != 0 {
		t.Error("it has taken what its journal may not have")
	}
}

func TestAFolderHasOneWriterAndANewerFormatIsRefused(t *testing.T) {
	folder := t.TempDir()
	l := create(t, folder)
	if _, err := Create(folder); err == nil {
		t.Error("a second process can write to it")
	}
	_, err := l.db.Exec("PRAGMA user_version = 2")
	testkit.Check(t, err)
	if _, err := Open(folder); err == nil || !strings.Contains(err.Error(), "format version 2") {
		t.Errorf("got %v", err)
	}
}

func TestRunsOfSeveralDispatchersCountOnce(t *testing.T) {
	at := func(second int64) time.Time { return time.Unix(second, 0) }
	runs := record.Runs{"a": {{Start: at(0), End: at(10)}, {Start: at(30), End: at(50)}}, "b": {{Start: at(5), End: at(20)}, {Start: at(35), End: at(40)}}}
	if got := runs.Measured([]string{"a", "b"}, at(2), at(45)); got != (18+15)*time.Second {
		t.Errorf("got %v", got)
	}
}

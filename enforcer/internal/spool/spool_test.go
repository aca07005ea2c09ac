package spool

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/testkit"
)

func TestSamplesStayUntilTheyAreKeptWhetherOrNotTheDiskTakesThem(t *testing.T) {
	folder := t.TempDir()
	levels := []wire.SwitchedLevel{{Level: "Sale"}}
	s, err := Open(folder)
	testkit.Check(t, err)
	testkit.Check(t, s.Add([]wire.Sample{{Dispatcher: "a"}, {Dispatcher: "b"}}, levels))
	testkit.Check(t, s.Close())
	s, err = Open(folder)
	testkit.Check(t, err)
	defer s.Close()
	s.db.SetMaxOpenConns(1)
	_, err = s.db.Exec("PRAGMA query_only = 1")
	testkit.Check(t, err)
	if !slices.Equal(s.Switched(), levels) || s.Add([]wire.Sample{{Dispatcher: "c"}}, nil) == nil {
		t.Fatal("it has lost its levels, or does not say that it cannot write")
	}
	var sent []string
	sender := Sender{Spool: s, Deliver: func(_ context.Context, d wire.Delivery) (wire.Receipt, error) {
		for _, sample := range d.Samples {
			sent = append(sent, sample.Dispatcher)
		}
		return wire.Receipt{Received: d.Samples[0].Number}, nil // and no more than the first
	}}
	for more := true; more; {
		more, err = sender.Send(t.Context())
		testkit.Check(t, err)
	}
	if waiting, _ := s.Status(); waiting != 3 || !slices.Equal(sent, []string{"a", "b", "c", "b", "c", "c"}) {
		t.Errorf("%d wait, and %v were sent", waiting, sent)
	}
}

func TestASpoolThatStartedOnAFullDiskWritesOnceThereIsRoom(t *testing.T) {
	folder := t.TempDir()
	first, err := Open(folder)
	testkit.Check(t, err)
	testkit.Check(t, errors.Join(first.Add([]wire.Sample{{Dispatcher: "a"}}, nil), first.Close()))
	late := &Spool{folder: folder, id: "late"} // as Open leaves one
	late.unwritten = []row{{first.last + 1, []byte(`{"number":` + fmt.Sprint(first.last+1) + `,"dispatcher":"b"}`)}}
	testkit.Check(t, errors.Join(late.Add(nil, nil), late.Close()))

	s, err := Open(folder)
	testkit.Check(t, err)
	defer s.Close()
	var sent []string
	heard := map[string]int64{}
	sender := Sender{Spool: s, Deliver: func(_ context.Context, d wire.Delivery) (wire.Receipt, error) {
		kept := heard[d.Spool]
		for _, sample := range d.Samples {
			sent = append(sent, sample.Dispatcher+" of "+d.Spool)
			heard[d.Spool] = sample.Number
		}
		return wire.Receipt{Received: heard[d.Spool], Stored: kept}, nil
	}}
	for range 4 {
		_, err = sender.Send(t.Context())
		testkit.Check(t, err)
	}
	if want := []string{"a of " + first.id, "b of late"}; !slices.Equal(sent, want) {
		t.Errorf("%q were sent, want %q", sent, want)
	}
}

package spool

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/quantity"
)

func TestSamplesStayUntilTheyAreStoredWhetherOrNotTheDiskTakesThem(t *testing.T) {
	folder := t.TempDir()
	retained := wire.Retained{
		Switched:  []wire.SwitchedLevel{{Level: "Sale"}},
		Throttles: []wire.ServiceThrottle{{Throttle: wire.Throttle{Bandwidth: new(quantity.Bandwidth(5)), Until: 7}}},
	}
	s, err := Open(folder)
	testkit.Check(t, err)
	testkit.Check(t, s.Add([]wire.Sample{{Dispatcher: "a"}, {Dispatcher: "b"}}, retained))
	testkit.Check(t, s.Close())
	s, err = Open(folder)
	testkit.Check(t, err)
	defer s.Close()
	s.db.SetMaxOpenConns(1)
	_, err = s.db.Exec("PRAGMA query_only = 1")
	testkit.Check(t, err)
	if !reflect.DeepEqual(s.Retained(), retained) {
		t.Fatal("the spool has lost its levels or its throttles")
	}
	if err := s.Add([]wire.Sample{{Dispatcher: "c"}}, wire.Retained{}); err == nil {
		t.Fatal("the spool does not report that it cannot write")
	}
	var sent []string
	sender := Sender{Spool: s, Deliver: func(_ context.Context, d wire.Delivery) (wire.Receipt, error) {
		for _, sample := range d.Samples {
			sent = append(sent, sample.Dispatcher)
		}
		return wire.Receipt{Received: d.Samples[0].Number}, nil // Only the first sample is acknowledged.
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
	testkit.Check(t, errors.Join(first.Add([]wire.Sample{{Dispatcher: "a"}}, wire.Retained{}), first.Close()))
	late := &Spool{folder: folder, id: "late"} // This is how Open leaves a spool on a full disk.
	number := first.lastNumber + 1
	late.unwritten = []encodedSample{{number: number, data: fmt.Appendf(nil, `{"number":%d,"dispatcher":"b"}`, number)}}
	testkit.Check(t, errors.Join(late.Add(nil, wire.Retained{}), late.Close()))

	s, err := Open(folder)
	testkit.Check(t, err)
	defer s.Close()
	var sent []string
	received := map[string]int64{}
	sender := Sender{Spool: s, Deliver: func(_ context.Context, d wire.Delivery) (wire.Receipt, error) {
		stored := received[d.Spool]
		for _, sample := range d.Samples {
			sent = append(sent, sample.Dispatcher+" of "+d.Spool)
			received[d.Spool] = sample.Number
		}
		return wire.Receipt{Received: received[d.Spool], Stored: stored}, nil
	}}
	for range 4 {
		_, err = sender.Send(t.Context())
		testkit.Check(t, err)
	}
	if want := []string{"a of " + first.id, "b of late"}; !slices.Equal(sent, want) {
		t.Errorf("%q were sent, want %q", sent, want)
	}
}

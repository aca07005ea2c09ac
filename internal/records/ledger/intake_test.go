package ledger

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"os"
	"path/filepath"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
)

func setupFor(folder string, ids ...config.ServiceID) IntakeSetup {
	setup := IntakeSetup{Folder: folder, Now: time.Unix(midnight, 0)}
	for _, id := range ids {
		setup.Agreements = append(setup.Agreements, config.Agreement{Terms: config.Terms{ServiceID: id}})
	}
	return setup
}

func ingest(setup IntakeSetup, fill func(*Intake)) (Receipt, error) {
	in, err := BeginIntake(context.Background(), setup)
	if err != nil {
		return Receipt{}, err
	}
	defer in.Close()
	fill(in)
	return in.Commit()
}

func requestsRow(number int32, during record.Interval, requests int64) Measurement {
	return Measurement{
		Interval: during,
		Row:      number,
		Amounts:  [...]int64{Unstated, requests, Unstated, Unstated, Unstated},
	}
}

func readFolder(t *testing.T, folder string, do func(View)) {
	t.Helper()
	l, err := Open(folder)
	testkit.Check(t, err)
	defer l.Close()
	testkit.Check(t, l.Read(do))
}

// secondBySecond is a model of one service's requests and states, with an entry for each second or minute.
type secondBySecond struct {
	live     map[int64]bool
	csvRates map[int64]*big.Rat
	csvDown  map[int64]bool
	logs     map[int64]Minute
}

// addRows applies one run's rows, and reports whether they are free of contradictions.
func (m *secondBySecond) addRows(rows []Measurement, replace bool) bool {
	rates := map[int64]*big.Rat{}
	down := map[int64]bool{}
	for _, r := range rows {
		for second := r.Start; second < r.End; second++ {
			if r.Amounts[0] != Unstated {
				isDown := r.Amounts[0] == 1
				inRun, saidInRun := down[second]
				before, saidBefore := m.csvDown[second]
				if saidInRun && inRun != isDown || saidBefore && before != isDown && !replace {
					return false
				}
				down[second] = isDown
				continue
			}
			rate := big.NewRat(r.Amounts[1], r.Seconds())
			differs := func(other *big.Rat) bool { return other != nil && other.Cmp(rate) != 0 }
			if differs(rates[second]) || differs(m.csvRates[second]) && !replace {
				return false
			}
			rates[second] = rate
		}
	}
	maps.Copy(m.csvRates, rates)
	maps.Copy(m.csvDown, down)
	return true
}

// ingestedRate returns the requests that files give to a second, or nil.
func (m *secondBySecond) ingestedRate(second int64) *big.Rat {
	if minute, logged := m.logs[second/60]; logged && m.csvRates[second] == nil {
		return big.NewRat(minute.Requests, 60)
	}
	return m.csvRates[second]
}

func (m *secondBySecond) isDown(within record.Interval) map[int64]bool {
	all := map[int64]bool{}
	for second := within.Start; second < within.End; second++ {
		minute, logged := m.logs[second/60]
		down, stated := m.csvDown[second]
		if logged || stated || m.live[second] {
			all[second] = down || logged && minute.Errors == minute.Requests
		}
	}
	return all
}

func drawSpan(t *rapid.T) record.Interval {
	start := 25 * rapid.Int64Range(-12, 12).Draw(t, "start")
	return span(start, start+25*rapid.Int64Range(1, 8).Draw(t, "length"))
}

func drawRows(t *rapid.T) (rows []Measurement) {
	for i := range rapid.Int32Range(0, 3).Draw(t, "rows") {
		during := drawSpan(t)
		r := requestsRow(i+2, during, during.Seconds()/25*rapid.Int64Range(1, 2).Draw(t, "rate"))
		if rapid.Bool().Draw(t, "state") {
			r.Amounts[0] = rapid.Int64Range(0, 1).Draw(t, "down")
			r.Amounts[1] = Unstated
		}
		rows = append(rows, r)
	}
	return rows
}

func TestSourcesCombineAsASecondBySecondRecordDoes(t *testing.T) {
	folder := t.TempDir()
	l := create(t, folder)
	services := 0
	rapid.Check(t, func(t *rapid.T) {
		services++
		id := config.ServiceID{Contract: fmt.Sprint(services)}
		model := secondBySecond{map[int64]bool{}, map[int64]*big.Rat{}, map[int64]bool{}, map[int64]Minute{}}
		if rapid.Bool().Draw(t, "enforcer") {
			during := drawSpan(t)
			b := NewBatch(time.Unix(during.End, 0))
			b.AddState(id, during, false)
			b.AddTraffic(id, during, record.Usage{Offered: 7 * during.Seconds()})
			mustSucceed(t, l.Write(b))
			for second := during.Start; second < during.End; second++ {
				model.live[second] = true
			}
		}
		for range rapid.IntRange(1, 3).Draw(t, "runs") {
			ingestDrawn(t, setupFor(folder, id), &model)
		}

		during := span(rapid.Int64Range(-400, 0).Draw(t, "from"), rapid.Int64Range(0, 600).Draw(t, "to"))
		if rapid.Bool().Draw(t, "whole days") {
			during = span(-86400, 86400)
		}
		mustSucceed(t, l.Read(func(v View) {
			got := ratesOf(t, v.Counts(id, record.Requests, during), during)
			ingested := big.NewRat(1, 2) // to round half up
			for second := max(during.Start, midnight-500); second < min(during.End, midnight+700); second++ {
				want := ""
				if rate := model.ingestedRate(second); model.live[second] {
					want = "7/1"
				} else if rate != nil {
					want = rate.String()
					ingested.Add(ingested, rate)
				}
				if got[second] != want {
					t.Fatalf("the rate at %d is %q, want %q", second-midnight, got[second], want)
				}
			}
			want := new(big.Int).Quo(ingested.Num(), ingested.Denom()).Int64()
			if got := v.IngestedUsage(id, during).Offered; got != want {
				t.Fatalf("%d requests were ingested, want %d", got, want)
			}
			checkStates(t, v.States(id, during), during, model.isDown(span(-500, 700)))
		}))
	})
}

// ingestDrawn gives random rows and minutes to both the ledger and the model.
func ingestDrawn(t *rapid.T, setup IntakeSetup, model *secondBySecond) {
	id := setup.Agreements[0].ServiceID
	setup.Replace = rapid.Bool().Draw(t, "replace")
	rows := drawRows(t)
	consistent := model.addRows(rows, setup.Replace)
	_, err := ingest(setup, func(in *Intake) {
		file := in.AddFile("a.csv")
		for _, r := range rows {
			file.Add(id, r)
		}
		for range rapid.IntRange(0, 4).Draw(t, "lines") {
			at := midnight + rapid.Int64Range(-150, 150).Draw(t, "at")
			failed := rapid.Int64Range(0, 1).Draw(t, "failed")
			in.AddMinute(id, at, Minute{Requests: 1, Errors: failed})
			if sum := model.logs[at/60]; consistent {
				model.logs[at/60] = Minute{Requests: sum.Requests + 1, Errors: sum.Errors + failed}
			}
		}
	})
	if _, refused := errors.AsType[Contradictions](err); refused == consistent || consistent && err != nil {
		t.Fatalf("the rows are consistent: %t, but the error is %v", consistent, err)
	}
}

func TestARenameMergesTheMeasurementsOfBothNames(t *testing.T) {
	folder := t.TempDir()
	l := create(t, folder)
	site := config.ServiceID{Contract: "c", Service: "site"}
	for i, id := range []config.ServiceID{web, site} {
		offset := int64(i) * 30
		b := NewBatch(time.Unix(midnight, 0))
		b.AddTraffic(id, span(offset, offset+30), record.Usage{Offered: 5})
		b.AddState(id, span(offset, offset+30), true)
		testkit.Check(t, l.Write(b))
		_, err := ingest(setupFor(folder, id), func(in *Intake) {
			in.AddFile("a.csv").Add(id, requestsRow(2, span(100+offset, 160+offset), 60))
			in.AddMinute(id, midnight+600, Minute{Requests: 1, Errors: int64(i)})
		})
		testkit.Check(t, err)
	}
	testkit.Check(t, l.update(func(t *transaction) { t.renameMeasurements(web, site) }))
	readFolder(t, folder, func(v View) {
		day := span(0, 86400)
		if got := v.Counts(web, record.Requests, day); got != nil {
			t.Errorf("the earlier name still has %v", got)
		}
		minute := record.Count{Interval: span(0, 60), Amount: 10, Per: 60}
		if got := v.Counts(site, record.Requests, day)[0]; got != minute {
			t.Errorf("the enforcer's minute is %v", got)
		}
		if got := v.IngestedUsage(site, day).Offered; got != 90+2 {
			t.Errorf("%d requests were ingested, want 92", got)
		}
		if got := v.States(site, day).Down; len(got) != 1 || got[0] != span(0, 60) {
			t.Errorf("the outages are %v", got)
		}
	})
}

func TestAFailedIntakeLeavesNoLedger(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "state")
	_, err := ingest(setupFor(folder, web), func(in *Intake) {
		in.AddMinute(web, midnight, Minute{Requests: 1})
		in.onCommit(func(t *transaction) { t.fail(os.ErrPermission) })
	})
	if _, statErr := os.Stat(folder); !errors.Is(err, os.ErrPermission) || statErr == nil {
		t.Errorf("the error is %v, and that of the folder is %v", err, statErr)
	}
}

func TestAnEnforcerCanStartDuringAnIntake(t *testing.T) {
	folder := t.TempDir()
	started := make(chan error, 1)
	start := func() {
		l, err := Create(folder)
		if err == nil {
			err = l.Close()
		}
		started <- err
	}
	receipt, err := ingest(setupFor(folder, web), func(in *Intake) {
		start()
		testkit.Check(t, <-started)
		in.onCommit(func(*transaction) {
			go start()
			time.Sleep(50 * time.Millisecond) // The test passes at any speed, but then shows less.
		})
	})
	testkit.Check(t, errors.Join(err, <-started))
	if !receipt.Adopted {
		t.Error("the intake did not store the terms")
	}
}

func TestIntakesOfOneFolderTakeTurns(t *testing.T) {
	folder := t.TempDir()
	addRequest := func(in *Intake) { in.AddMinute(web, midnight, Minute{Requests: 1}) }
	second := make(chan error)
	_, err := ingest(setupFor(folder, web), func(in *Intake) {
		addRequest(in)
		waiting := make(chan struct{})
		setup := setupFor(folder, web)
		setup.OnWait = func() { close(waiting) }
		go func() {
			_, err := ingest(setup, addRequest)
			second <- err
		}()
		<-waiting
	})
	testkit.Check(t, errors.Join(err, <-second))
	readFolder(t, folder, func(v View) {
		if got := v.IngestedUsage(web, span(0, 60)).Offered; got != 2 {
			t.Errorf("%d requests were ingested, want 2", got)
		}
	})
}

func TestAnIntakeLeavesAReplicaInStep(t *testing.T) {
	folder := t.TempDir()
	active := create(t, t.TempDir())
	active.Replicate(func(entry []byte) (string, error) {
		standby, err := Create(folder)
		if err != nil {
			return "", err
		}
		defer standby.Close()
		return "1", standby.Apply(entry, "1")
	})
	testkit.Check(t, writeServed(active, 1))
	receipt, err := ingest(setupFor(folder, web), func(in *Intake) { in.AddMinute(web, midnight, Minute{Requests: 3}) })
	testkit.Check(t, errors.Join(err, writeServed(active, 1)))
	if receipt.Adopted || !receipt.Replicated || len(receipt.Added) != 1 {
		t.Errorf("the receipt is %+v", receipt)
	}
	readFolder(t, folder, func(v View) {
		if len(v.Terms()) != 0 || v.IngestedUsage(web, span(0, 60)).Offered != 3 {
			t.Errorf("the replica has the terms %v and the usage %v", v.Terms(), v.IngestedUsage(web, span(0, 60)))
		}
	})
}

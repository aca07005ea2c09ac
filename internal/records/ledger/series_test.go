package ledger

import (
	"fmt"
	"math/big"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
)

var web = config.ServiceID{Contract: "c", Service: "web"}

// midnight is 2026-06-02T00:00:00Z.
const midnight = 1_780_358_400

func span(start, end int64) record.Interval {
	return record.Interval{Start: midnight + start, End: midnight + end}
}

// ratesOf returns the amount in each second that counts cover, and checks that they are in order and within during.
func ratesOf(t rapid.TB, counts []record.Count, during record.Interval) map[int64]string {
	rates := map[int64]string{}
	end := during.Start
	for _, count := range counts {
		if count.Start < end || count.End > during.End || count.Seconds() == 0 {
			t.Fatalf("%v is out of order, empty or outside %v", count, during)
		}
		end = count.End
		rate := big.NewRat(count.Amount, count.Per).String()
		for second := count.Start; second < count.End; second++ {
			rates[second] = rate
		}
	}
	return rates
}

// liveRecord is a model of what the enforcer has measured of one service, second by second.
type liveRecord struct {
	counted, isDown map[int64]bool
	// sums has the traffic of each period of the clock, by the period's length and number.
	sums map[int64]map[int64]int64
}

// addDrawn gives a random sample to both a batch and the model.
func (r liveRecord) addDrawn(t *rapid.T, b *Batch, id config.ServiceID) {
	start := rapid.Int64Range(-400, 400).Draw(t, "start")
	during := span(start, start+rapid.Int64Range(1, 200).Draw(t, "length"))
	kind := rapid.SampledFrom([]string{"traffic", "up", "down"}).Draw(t, "kind")
	rate := rapid.Int64Range(0, 3).Draw(t, "rate")
	if amount := rate * during.Seconds(); kind == "traffic" {
		b.AddTraffic(id, during, record.Usage{Offered: amount, BytesIn: amount})
	} else {
		b.AddState(id, during, kind == "down")
	}
	for second := during.Start; second < during.End; second++ {
		r.counted[second] = r.counted[second] || kind != "down"
		if kind == "traffic" {
			r.sums[60][second/60] += rate
			r.sums[300][second/300] += rate
		} else {
			r.isDown[second] = r.isDown[second] || kind == "down"
		}
	}
}

// checkCounts checks that each period's sum is spread over the seconds of it that were counted.
func (r liveRecord) checkCounts(t *rapid.T, counts []record.Count, width int64, during record.Interval) {
	seconds := map[int64]int64{}
	for second, counted := range r.counted {
		if counted {
			seconds[second/width]++
		}
	}
	got := ratesOf(t, counts, during)
	for second := during.Start; second < during.End; second++ {
		want := ""
		if r.counted[second] {
			want = big.NewRat(r.sums[width][second/width], seconds[second/width]).String()
		}
		if got[second] != want {
			t.Fatalf("by periods of %d s, the rate at %d is %q, want %q", width, second-midnight, got[second], want)
		}
	}
}

func TestLiveMeasurementsMatchASecondBySecondRecord(t *testing.T) {
	active := create(t, t.TempDir())
	standby := create(t, t.TempDir())
	active.Replicate(func(entry []byte) (string, error) { return "1", standby.Apply(entry, "1") })
	services := 0
	rapid.Check(t, func(t *rapid.T) {
		services++
		id := config.ServiceID{Contract: fmt.Sprint(services)}
		model := liveRecord{map[int64]bool{}, map[int64]bool{}, map[int64]map[int64]int64{60: {}, 300: {}}}
		batch := NewBatch(time.Unix(midnight, 0))
		for range rapid.IntRange(1, 6).Draw(t, "batches") {
			next := NewBatch(time.Unix(midnight+rapid.Int64Range(0, 1200).Draw(t, "until"), 0))
			for range rapid.IntRange(0, 6).Draw(t, "samples") {
				model.addDrawn(t, next, id)
			}
			batch.Add(next)
			if rapid.Bool().Draw(t, "written") {
				mustSucceed(t, active.Write(batch))
				batch = NewBatch(batch.Until)
			}
		}
		mustSucceed(t, active.Write(batch))

		during := span(rapid.Int64Range(-500, 0).Draw(t, "from"), rapid.Int64Range(0, 700).Draw(t, "to"))
		for _, l := range []*Ledger{active, standby} {
			mustSucceed(t, l.Read(func(v View) {
				model.checkCounts(t, v.Counts(id, record.Requests, during), 60, during)
				model.checkCounts(t, v.Counts(id, record.BytesIn, during), 300, during)
				checkStates(t, v.States(id, during), during, model.isDown)
			}))
		}
	})
}

func mustSucceed(t rapid.TB, err error) {
	if err != nil {
		t.Fatal(err)
	}
}

// checkStates compares states with a record that has an entry for each measured second.
func checkStates(t rapid.TB, got record.States, during record.Interval, isDown map[int64]bool) {
	for during.Seconds() > 0 && isDown[during.Start] && isDown[during.Start-1] {
		during.Start--
	}
	for during.Seconds() > 0 && isDown[during.End-1] && isDown[during.End] {
		during.End++
	}
	extend := func(all []record.Interval, second int64) []record.Interval {
		if n := len(all); n > 0 && all[n-1].End == second {
			all[n-1].End++
			return all
		}
		return append(all, record.Interval{Start: second, End: second + 1})
	}
	var want record.States
	for second := during.Start; second < during.End; second++ {
		down, measured := isDown[second]
		if measured {
			want.Measured = extend(want.Measured, second)
		}
		if down {
			want.Down = extend(want.Down, second)
		}
	}
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Fatalf("the states are %v, want %v", got, want)
	}
}

func TestAnOutageOfSeveralDaysIsReturnedWhole(t *testing.T) {
	l := create(t, t.TempDir())
	outage := span(-3*86400-7, 2*86400+9)
	b := NewBatch(time.Unix(outage.End, 0))
	b.AddState(web, outage, true)
	testkit.Check(t, l.Write(b))
	testkit.Check(t, l.Read(func(v View) {
		if got := v.States(web, span(0, 60)).Down; len(got) != 1 || got[0] != outage {
			t.Errorf("got %v, want %v", got, outage)
		}
	}))
}

// BenchmarkReadAMonthOfBytes reads what a statement needs to bill 1,000 services by percentile.
func BenchmarkReadAMonthOfBytes(b *testing.B) {
	l, err := Create(b.TempDir())
	testkit.Check(b, err)
	defer l.Close()
	month := span(0, 30*86400)
	var ids []config.ServiceID
	for i := range 1000 {
		id := config.ServiceID{Contract: fmt.Sprint(i)}
		ids = append(ids, id)
		batch := NewBatch(time.Unix(month.End, 0))
		for at := month.Start; at < month.End; at += 300 {
			u := record.Usage{BytesOut: 1e9 + at*at%1e8, BytesIn: 1e7 + at*at%999_983}
			batch.AddTraffic(id, record.Interval{Start: at, End: at + 300}, u)
		}
		testkit.Check(b, l.Write(batch))
	}
	for b.Loop() {
		testkit.Check(b, l.Read(func(v View) {
			var counts []record.Count
			for _, id := range ids {
				counts = v.AppendCounts(counts[:0], id, record.BytesOut, month)
				counts = v.AppendCounts(counts, id, record.BytesIn, month)
				if len(counts) != 2*30*288 || v.IngestedUsage(id, month) != (record.Usage{}) {
					b.Fatalf("%s has %d counts", id, len(counts))
				}
			}
		}))
	}
}

// BenchmarkWriteASecond writes one second of 1,000 busy services. Every 900th write also packs.
func BenchmarkWriteASecond(b *testing.B) {
	l, err := Create(b.TempDir())
	testkit.Check(b, err)
	defer l.Close()
	for second := int64(0); b.Loop(); second++ {
		batch := NewBatch(time.Unix(midnight+second, 0))
		for i := range 1000 {
			id := config.ServiceID{Contract: fmt.Sprint(i)}
			batch.AddState(id, span(second, second+1), false)
			batch.AddTraffic(id, span(second, second+1), record.Usage{Offered: 50, BytesOut: 1e6, BytesIn: 2e4})
		}
		testkit.Check(b, l.Write(batch))
	}
}

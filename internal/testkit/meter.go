package testkit

import (
	"io"
	"math"
	"sync/atomic"
	"testing"
	"time"
)

// Endless is a source that always has more.
type Endless struct{}

func (Endless) Read(p []byte) (int, error) { return len(p), nil }

// Meter counts the bytes of some readers.
type Meter struct{ bytes atomic.Int64 }

// Drain reads r in the background until it fails.
func (m *Meter) Drain(r io.Reader) {
	go func() {
		buffer := make([]byte, 32<<10)
		for err := error(nil); err == nil; {
			var n int
			n, err = r.Read(buffer)
			m.bytes.Add(int64(n))
		}
	}()
}

// WantRates sleeps for a period, and checks each meter's bytes a second over it,
// within a relative tolerance. It is for tests on a virtual clock.
func WantRates(t *testing.T, period time.Duration, tolerance float64, want map[*Meter]float64) {
	t.Helper()
	before := map[*Meter]int64{}
	for meter := range want {
		before[meter] = meter.bytes.Load()
	}
	time.Sleep(period)
	for meter, rate := range want {
		if got := float64(meter.bytes.Load()-before[meter]) / period.Seconds(); math.Abs(got-rate) > rate*tolerance {
			t.Errorf("got %.0f B/s, want %.0f within %v%%", got, rate, tolerance*100)
		}
	}
}

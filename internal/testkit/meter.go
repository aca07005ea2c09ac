package testkit

import (
	"io"
	"math"
	"sync/atomic"
	"testing"
	"time"
)

// Endless is a reader that never reaches its end. It leaves the contents of the buffer as they are.
type Endless struct{}

func (Endless) Read(p []byte) (int, error) { return len(p), nil }

// Meter counts the bytes read from one or more readers.
type Meter struct{ bytes atomic.Int64 }

// Drain reads r in the background until a read fails, and counts the bytes.
func (m *Meter) Drain(r io.Reader) {
	go func() {
		buffer := make([]byte, 32<<10)
		for {
			n, err := r.Read(buffer)
			m.bytes.Add(int64(n))
			if err != nil {
				return
			}
		}
	}()
}

// WantRates sleeps for a period, and checks each meter's bytes per second over that period,
// within a relative tolerance. It is for tests on a virtual clock.
func WantRates(t *testing.T, period time.Duration, tolerance float64, want map[*Meter]float64) {
	t.Helper()
	before := map[*Meter]int64{}
	for meter := range want {
		before[meter] = meter.bytes.Load()
	}
	time.Sleep(period)
	for meter, rate := range want {
		got := float64(meter.bytes.Load()-before[meter]) / period.Seconds()
		if math.Abs(got-rate) > rate*tolerance {
			t.Errorf("got %.0f B/s, want %.0f within %v%%", got, rate, tolerance*100)
		}
	}
}

package pace_test

import (
	"context"
	"errors"
	"io"
	"math"
	"testing"
	"testing/synctest"
	"time"

	"example.com/esla/enforcer/internal/pace"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/quantity"
)

// These tests run on synctest's virtual clock.

const (
	kB = 1000
	mB = 1000 * kB
)

// rates holds the bytes per second that each meter should measure.
type rates = map[*testkit.Meter]float64

func newPacer(budget quantity.Bandwidth) *pace.Pacer {
	pacer := pace.New(budget)
	pacer.SetBudget(budget)
	return pacer
}

func terms(guarantee, maximum quantity.Bandwidth, priority int) policy.Terms {
	return policy.Terms{Guarantee: guarantee, Maximum: maximum, Priority: priority}
}

// run runs a test on the virtual clock, and then lets the buckets become idle. Otherwise the virtual clock would be
// left with a timer that never stops.
func run(t *testing.T, test func(t *testing.T, ctx context.Context)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		ctx, stop := context.WithCancel(t.Context())
		defer time.Sleep(2 * time.Second)
		defer stop()
		test(t, ctx)
	})
}

// greedy opens connections that read as fast as the bucket allows, and returns a meter of their total.
func greedy(ctx context.Context, bucket *pace.Bucket, connections int) *testkit.Meter {
	meter := &testkit.Meter{}
	for range connections {
		meter.Drain(bucket.Reader(ctx, testkit.Endless{}))
	}
	return meter
}

func TestContention(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		pacer := newPacer(10 * mB)
		a := greedy(ctx, pacer.NewBucket(terms(1*mB, 3*mB, 10)), 2)
		b := greedy(ctx, pacer.NewBucket(terms(2*mB, 10*mB, 20)), 4)
		c := greedy(ctx, pacer.NewBucket(terms(1*mB, 10*mB, 30)), 24)
		late := pacer.NewBucket(terms(3*mB, 3*mB, 40))
		time.Sleep(time.Second)
		testkit.WantRates(t, 6*time.Second, 0.01, rates{a: 3 * mB, b: 6 * mB, c: 1 * mB})
		d := greedy(ctx, late, 1)
		testkit.WantRates(t, 6*time.Second, 0.02, rates{a: 3 * mB, b: 3 * mB, c: 1 * mB, d: 3 * mB})
	})
}

func TestSpareBandwidthIsEvenAmongServicesNotConnections(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		pacer := newPacer(900 * kB)
		one := greedy(ctx, pacer.NewBucket(terms(100*kB, quantity.Unlimited, 5)), 1)
		many := greedy(ctx, pacer.NewBucket(terms(0, quantity.Unlimited, 5)), 100)
		time.Sleep(time.Second)
		testkit.WantRates(t, 5*time.Second, 0.01, rates{one: 500 * kB, many: 400 * kB})
	})
}

func TestConnectionsOfOneServiceTakeTurns(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		bucket := newPacer(1 * mB).NewBucket(terms(300*kB, 300*kB, 1))
		want := rates{}
		for range 3 {
			want[greedy(ctx, bucket, 1)] = 100 * kB
		}
		time.Sleep(time.Second)
		testkit.WantRates(t, 10*time.Second, 0.05, want)
	})
}

func TestMaximumHoldsFromTinyToHuge(t *testing.T) {
	for _, rate := range []quantity.Bandwidth{100, 15 * kB, 200 * mB} {
		run(t, func(t *testing.T, ctx context.Context) {
			meter := greedy(ctx, newPacer(1000*mB).NewBucket(terms(0, rate, 1)), 3)
			period := max(6*time.Second, time.Duration(50*kB/rate)*time.Second)
			testkit.WantRates(t, period, 0.02, rates{meter: float64(rate)})
		})
	}
}

// burstyReader returns size bytes at the start of each period.
type burstyReader struct {
	size, left int
	period     *time.Ticker
}

func (b *burstyReader) Read(p []byte) (int, error) {
	if b.left == 0 {
		<-b.period.C
		b.left = b.size
	}
	n := min(len(p), b.left)
	b.left -= n
	return n, nil
}

func TestWhatABurstyServiceLeavesGoesToTheNext(t *testing.T) {
	for _, period := range []time.Duration{7 * time.Millisecond, 200 * time.Millisecond, time.Second} {
		run(t, func(t *testing.T, ctx context.Context) {
			pacer := newPacer(10 * mB)
			light := &testkit.Meter{}
			source := &burstyReader{size: int(2 * mB * period.Seconds()), period: time.NewTicker(period)}
			light.Drain(pacer.NewBucket(terms(1*mB, quantity.Unlimited, 1)).Reader(ctx, source))
			rest := greedy(ctx, pacer.NewBucket(terms(0, quantity.Unlimited, 2)), 4)
			time.Sleep(2500 * time.Millisecond)
			testkit.WantRates(t, 7*time.Second, 0.01, rates{light: 2 * mB, rest: 8 * mB})
		})
	}
}

func TestManyServicesStartingAtOnceStayWithinTheFarm(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		pacer := newPacer(10 * mB)
		all := &testkit.Meter{}
		for range 500 {
			all.Drain(pacer.NewBucket(terms(10*kB, quantity.Unlimited, 1)).Reader(ctx, testkit.Endless{}))
		}
		testkit.WantRates(t, 2*time.Second, 0.05, rates{all: 10 * mB})
	})
}

func TestNewBudgetsAndTermsDoNotRefillTheBucket(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		pacer := newPacer(10 * mB)
		bucket := pacer.NewBucket(terms(1*mB, 1*mB, 1))
		meter := greedy(ctx, bucket, 2)
		go func() {
			for i := 0; ctx.Err() == nil; i++ {
				pacer.SetBudget(quantity.Bandwidth(5*mB + i))
				bucket.SetTerms(terms(1*mB, 1*mB, i))
				time.Sleep(3 * time.Millisecond)
			}
		}()
		time.Sleep(time.Second)
		testkit.WantRates(t, 6*time.Second, 0.01, rates{meter: 1 * mB})
	})
}

func TestAGuaranteeNeedsNoBudget(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		meter := greedy(ctx, pace.New(10*mB).NewBucket(terms(3*mB, 10*mB, 1)), 1)
		time.Sleep(time.Second)
		testkit.WantRates(t, 6*time.Second, 0.01, rates{meter: 3 * mB})
	})
}

func TestABurstAfterIdlingIsATenthOfASecondAtMost(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		meter := greedy(ctx, newPacer(10*mB).NewBucket(terms(1*mB, 1*mB, 1)), 8)
		testkit.WantRates(t, time.Second, 0.1, rates{meter: 1 * mB})
	})
}

func TestFirstBytesDoNotWait(t *testing.T) {
	for name, c := range map[string]struct {
		guarantee quantity.Bandwidth
		bytes     int64
	}{
		"within the guarantee": {guarantee: 1 * mB, bytes: 40 * kB},
		"on a quiet farm":      {guarantee: 0, bytes: 2 * mB},
	} {
		run(t, func(t *testing.T, ctx context.Context) {
			bucket := newPacer(100 * mB).NewBucket(terms(c.guarantee, quantity.Unlimited, 1))
			start := time.Now()
			_, err := io.CopyN(io.Discard, bucket.Reader(ctx, testkit.Endless{}), c.bytes)
			if err != nil || time.Since(start) > 0 {
				t.Errorf("%s: took %v, %v", name, time.Since(start), err)
			}
		})
	}
}

func TestAMaximumOfZeroStopsEverythingAndTheWaitCanBeCancelled(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		bucket := newPacer(10 * mB).NewBucket(terms(1*mB, 1*mB, 1))
		bucket.SetTerms(terms(0, 0, 1))
		ctx, cancel := context.WithTimeout(ctx, time.Minute)
		defer cancel()
		n, err := bucket.Reader(ctx, testkit.Endless{}).Read(make([]byte, 1))
		if n != 0 || !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("read %d bytes, %v", n, err)
		}
		time.Sleep(time.Second)
		if load := bucket.Load(); load.Waiting != 0 {
			t.Errorf("%d still waiting", load.Waiting)
		}
	})
}

func TestAStarvedServiceTimesOutItsConnections(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		start := time.Now()
		_, err := newPacer(10*mB).NewBucket(terms(0, 0, 1)).Reader(ctx, testkit.Endless{}).Read(make([]byte, 1))
		if err == nil || time.Since(start) != 2*time.Minute {
			t.Errorf("got %v after %v", err, time.Since(start))
		}
	})
}

// The deficit at the first tick is seldom a whole number of bytes per second.
func TestAServiceWithNoGuaranteeStartsAtAnyMoment(t *testing.T) {
	for late := time.Millisecond; late < 10*time.Millisecond; late += 777 * time.Microsecond {
		run(t, func(t *testing.T, ctx context.Context) {
			pacer := newPacer(10 * mB)
			second := greedy(ctx, pacer.NewBucket(terms(1*mB, quantity.Unlimited, 2)), 2)
			time.Sleep(time.Second + late)
			first := greedy(ctx, pacer.NewBucket(terms(0, quantity.Unlimited, 1)), 1)
			time.Sleep(time.Second)
			testkit.WantRates(t, time.Second, 0.05, rates{first: 9 * mB, second: 1 * mB})
		})
	}
}

func TestAChunkLargerThanTheBucketPasses(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		bucket := newPacer(10 * mB).NewBucket(terms(1*mB, 1*mB, 1))
		reader := bucket.Reader(ctx, testkit.Endless{})
		start := time.Now()
		bucket.SetTerms(terms(1*kB, 1*kB, 1))
		n, err := reader.Read(make([]byte, 32*kB))
		if took := time.Since(start).Seconds(); n != 32*kB || err != nil || math.Abs(took-32) > 0.2 {
			t.Errorf("read %d bytes in %v s, %v", n, took, err)
		}
	})
}

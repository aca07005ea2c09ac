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

func newPacer(budget quantity.Bandwidth) *pace.Pacer {
	pacer := pace.New(budget)
	pacer.SetBudget(budget)
	return pacer
}

func terms(guarantee, maximum quantity.Bandwidth, priority int) policy.Terms {
	return policy.Terms{Guarantee: guarantee, Maximum: maximum, Priority: priority}
}

// run lets the lanes come to rest after a test, as they must: the virtual clock
// would otherwise be left with a timer that never stops.
func run(t *testing.T, test func(t *testing.T, ctx context.Context)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		ctx, stop := context.WithCancel(t.Context())
		defer time.Sleep(2 * time.Second)
		defer stop()
		test(t, ctx)
	})
}

func greedy(ctx context.Context, lane *pace.Lane, connections int) *testkit.Meter {
	meter := &testkit.Meter{}
	for range connections {
		meter.Drain(lane.Reader(ctx, testkit.Endless{}))
	}
	return meter
}

func TestContention(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		pacer := newPacer(10 * mB)
		a := greedy(ctx, pacer.NewLane(terms(1*mB, 3*mB, 10)), 2)
		b := greedy(ctx, pacer.NewLane(terms(2*mB, 10*mB, 20)), 4)
		c := greedy(ctx, pacer.NewLane(terms(1*mB, 10*mB, 30)), 24)
		late := pacer.NewLane(terms(3*mB, 3*mB, 40))
		time.Sleep(time.Second)
		testkit.WantRates(t, 6*time.Second, 0.01, map[*testkit.Meter]float64{a: 3 * mB, b: 6 * mB, c: 1 * mB})
		d := greedy(ctx, late, 1)
		testkit.WantRates(t, 6*time.Second, 0.02, map[*testkit.Meter]float64{a: 3 * mB, b: 3 * mB, c: 1 * mB, d: 3 * mB})
	})
}

func TestSpareIsEvenAmongServicesNotConnections(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		pacer := newPacer(900 * kB)
		one := greedy(ctx, pacer.NewLane(terms(100*kB, quantity.Unlimited, 5)), 1)
		many := greedy(ctx, pacer.NewLane(terms(0, quantity.Unlimited, 5)), 100)
		time.Sleep(time.Second)
		testkit.WantRates(t, 5*time.Second, 0.01, map[*testkit.Meter]float64{one: 500 * kB, many: 400 * kB})
	})
}

func TestConnectionsOfOneServiceTakeTurns(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		lane := newPacer(1 * mB).NewLane(terms(300*kB, 300*kB, 1))
		want := map[*testkit.Meter]float64{greedy(ctx, lane, 1): 100 * kB, greedy(ctx, lane, 1): 100 * kB, greedy(ctx, lane, 1): 100 * kB}
		time.Sleep(time.Second)
		testkit.WantRates(t, 10*time.Second, 0.05, want)
	})
}

func TestMaximumHoldsFromTinyToHuge(t *testing.T) {
	for _, rate := range []quantity.Bandwidth{100, 15 * kB, 200 * mB} {
		run(t, func(t *testing.T, ctx context.Context) {
			meter := greedy(ctx, newPacer(1000*mB).NewLane(terms(0, rate, 1)), 3)
			period := max(6*time.Second, time.Duration(50*kB/rate)*time.Second)
			testkit.WantRates(t, period, 0.02, map[*testkit.Meter]float64{meter: float64(rate)})
		})
	}
}

// bursts reads size bytes at the start of each period.
type bursts struct {
	size, left int
	period     *time.Ticker
}

func (b *bursts) Read(p []byte) (int, error) {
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
			light.Drain(pacer.NewLane(terms(1*mB, quantity.Unlimited, 1)).Reader(ctx,
				&bursts{size: int(2 * mB * period.Seconds()), period: time.NewTicker(period)}))
			rest := greedy(ctx, pacer.NewLane(terms(0, quantity.Unlimited, 2)), 4)
			time.Sleep(2500 * time.Millisecond)
			testkit.WantRates(t, 7*time.Second, 0.01, map[*testkit.Meter]float64{light: 2 * mB, rest: 8 * mB})
		})
	}
}

func TestManyServicesWakingAtOnceStayWithinTheFarm(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		pacer := newPacer(10 * mB)
		all := &testkit.Meter{}
		for range 500 {
			all.Drain(pacer.NewLane(terms(10*kB, quantity.Unlimited, 1)).Reader(ctx, testkit.Endless{}))
		}
		testkit.WantRates(t, 2*time.Second, 0.05, map[*testkit.Meter]float64{all: 10 * mB})
	})
}

func TestNewBudgetsAndTermsDoNotRefillTheBucket(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		pacer := newPacer(10 * mB)
		lane := pacer.NewLane(terms(1*mB, 1*mB, 1))
		meter := greedy(ctx, lane, 2)
		go func() {
			for i := 0; ctx.Err() == nil; i++ {
				pacer.SetBudget(quantity.Bandwidth(5*mB + i))
				lane.SetTerms(terms(1*mB, 1*mB, i))
				time.Sleep(3 * time.Millisecond)
			}
		}()
		time.Sleep(time.Second)
		testkit.WantRates(t, 6*time.Second, 0.01, map[*testkit.Meter]float64{meter: 1 * mB})
	})
}

func TestAGuaranteeNeedsNoBudget(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		meter := greedy(ctx, pace.New(10*mB).NewLane(terms(3*mB, 10*mB, 1)), 1)
		time.Sleep(time.Second)
		testkit.WantRates(t, 6*time.Second, 0.01, map[*testkit.Meter]float64{meter: 3 * mB})
	})
}

func TestABurstAfterIdlingIsATenthOfASecondAtMost(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		meter := greedy(ctx, newPacer(10*mB).NewLane(terms(1*mB, 1*mB, 1)), 8)
		testkit.WantRates(t, time.Second, 0.1, map[*testkit.Meter]float64{meter: 1 * mB})
	})
}

func TestFirstBytesDoNotWait(t *testing.T) {
	for name, c := range map[string]struct {
		guarantee quantity.Bandwidth
		bytes     int64
	}{"within the guarantee": {1 * mB, 40 * kB}, "on a quiet farm": {0, 2 * mB}} {
		run(t, func(t *testing.T, ctx context.Context) {
			lane := newPacer(100 * mB).NewLane(terms(c.guarantee, quantity.Unlimited, 1))
			start := time.Now()
			if _, err := io.CopyN(io.Discard, lane.Reader(ctx, testkit.Endless{}), c.bytes); err != nil || time.Since(start) > 0 {
				t.Errorf("%s: took %v, %v", name, time.Since(start), err)
			}
		})
	}
}

func TestAMaximumOfZeroStopsEverythingAndTheWaitCanBeEnded(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		lane := newPacer(10 * mB).NewLane(terms(1*mB, 1*mB, 1))
		lane.SetTerms(terms(0, 0, 1))
		ctx, giveUp := context.WithTimeout(ctx, time.Minute)
		defer giveUp()
		if n, err := lane.Reader(ctx, testkit.Endless{}).Read(make([]byte, 1)); n != 0 || !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("read %d bytes, %v", n, err)
		}
		time.Sleep(time.Second)
		if load := lane.Load(); load.Waiting != 0 {
			t.Errorf("%d still waiting", load.Waiting)
		}
	})
}

func TestAServiceThatGetsNothingFreesItsConnections(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		start := time.Now()
		_, err := newPacer(10*mB).NewLane(terms(0, 0, 1)).Reader(ctx, testkit.Endless{}).Read(make([]byte, 1))
		if err == nil || time.Since(start) != 2*time.Minute {
			t.Errorf("got %v after %v", err, time.Since(start))
		}
	})
}

// What the first tick owes is seldom a whole number of bytes a second.
func TestAServiceWithNoGuaranteeStartsAtAnyMoment(t *testing.T) {
	for late := time.Millisecond; late < 10*time.Millisecond; late += 777 * time.Microsecond {
		run(t, func(t *testing.T, ctx context.Context) {
			pacer := newPacer(10 * mB)
			second := greedy(ctx, pacer.NewLane(terms(1*mB, quantity.Unlimited, 2)), 2)
			time.Sleep(time.Second + late)
			first := greedy(ctx, pacer.NewLane(terms(0, quantity.Unlimited, 1)), 1)
			time.Sleep(time.Second)
			testkit.WantRates(t, time.Second, 0.05, map[*testkit.Meter]float64{first: 9 * mB, second: 1 * mB})
		})
	}
}

func TestAPieceLargerThanTheBucketPasses(t *testing.T) {
	run(t, func(t *testing.T, ctx context.Context) {
		lane := newPacer(10 * mB).NewLane(terms(1*mB, 1*mB, 1))
		reader := lane.Reader(ctx, testkit.Endless{})
		start := time.Now()
		lane.SetTerms(terms(1*kB, 1*kB, 1))
		n, err := reader.Read(make([]byte, 32*kB))
		if took := time.Since(start).Seconds(); n != 32*kB || err != nil || math.Abs(took-32) > 0.2 {
			t.Errorf("read %d bytes in %v s, %v", n, took, err)
		}
	})
}

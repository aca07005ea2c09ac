package gate

import (
	"sort"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/esla/internal/testkit"
	"example.com/esla/model/quantity"
)

func TestMain(m *testing.M) { testkit.SeededMain(m) }

func perSecond(rate int) quantity.Throughput {
	return quantity.Throughput(rate) * quantity.RequestPerSecond
}

func TestNoTenSecondsExceedTheMaximum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rate := rapid.IntRange(1, 40).Draw(t, "rate")
		var limiter RateLimiter
		var passed []time.Time
		now := time.Unix(1, 0)
		for range rapid.IntRange(1, 60).Draw(t, "bursts") {
			now = now.Add(time.Duration(rapid.IntRange(0, 1500).Draw(t, "pause")) * time.Millisecond)
			for range rapid.IntRange(1, 50).Draw(t, "burst") {
				if _, ok := limiter.Allow(perSecond(rate), now); ok {
					passed = append(passed, now)
				}
			}
			first := sort.Search(len(passed), func(i int) bool { return now.Sub(passed[i]) <= window })
			if inWindow := len(passed) - first; inWindow > 10*rate {
				t.Fatalf("%d passed in ten seconds", inWindow)
			}
		}
	})
}

func TestAFloodGetsTheMaximum(t *testing.T) {
	for text, want := range map[string]int{"1000/s": 600_000, "7/s": 4200, "90/min": 900, "20/min": 200, "0": 0} {
		maximum, err := quantity.ParseThroughput(text)
		testkit.Check(t, err)
		var limiter RateLimiter
		passed := 0
		for at := time.Duration(0); at < 10*time.Minute; at += 700 * time.Microsecond {
			if _, ok := limiter.Allow(maximum, time.Unix(1, 0).Add(at)); ok {
				passed++
			}
		}
		if 100*passed < 98*want || 100*passed > 102*want {
			t.Errorf("at %s, %d passed in ten minutes, want %d", text, passed, want)
		}
	}
}

func TestARequestPassesAfterTheReturnedWait(t *testing.T) {
	var limiter RateLimiter
	now := time.Unix(1, 0)
	maximum := quantity.RequestPerSecond / 60
	for range 3 {
		limiter.Allow(maximum, now)
		wait, ok := limiter.Allow(maximum, now)
		if ok || wait > time.Minute {
			t.Fatalf("a second request at once gets %v, %v", wait, ok)
		}
		now = now.Add(wait)
		if _, ok := limiter.Allow(maximum, now); !ok {
			t.Fatalf("the request is refused after waiting %v", wait)
		}
	}
}

func TestLoweringTheMaximumCausesNoPause(t *testing.T) {
	const loweredAt = 15 // seconds
	var limiter RateLimiter
	for second := range 30 {
		maximum := perSecond(40)
		if second >= loweredAt {
			maximum = perSecond(10)
		}
		passed := 0
		for at := time.Duration(0); at < time.Second; at += time.Millisecond {
			if _, ok := limiter.Allow(maximum, time.Unix(int64(second), 0).Add(at)); ok {
				passed++
			}
		}
		if second >= loweredAt && (passed < 7 || passed > 13) {
			t.Errorf("%d passed in second %d, want about 10", passed, second)
		}
	}
}

package surge

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"example.com/esla/internal/testkit"
)

func TestMain(m *testing.M) { testkit.SeededMain(m) }

// tableIII returns a class with the terms and the service time of the paper's table III.
func tableIII(demand float64) Class {
	return Class{
		Terms:       Terms{Normal: 500, Limit: 1000, Within: 0.1, Tail: 0.1, Penalty: 1, Reward: 0.5},
		ServiceTime: 0.001,
		Variability: 1,
		Demand:      demand,
		Chance:      1,
	}
}

func totalPayoff(p Pool, classes []Class, plan []float64) (payoff float64) {
	for i, c := range classes {
		payoff += c.payoff(min(p.Accepted(c, plan[i]), c.Demand))
	}
	return payoff
}

func TestTheReferenceValues(t *testing.T) {
	for bound, want := range map[Bound][4]float64{
		Markov: {400, 200, 50, -200}, Chebyshev: {458.4, 225, 108.4, -83.2}, Percentile: {475, 225, 119.1, -50},
	} {
		p := Pool{Servers: 1, Utilisation: 0.95, Bound: bound}
		got := []float64{p.Accepted(tableIII(0), 0.5)}
		for _, demand := range []float64{1000, 800, 500} {
			classes := []Class{tableIII(demand), tableIII(1000 - demand)}
			got = append(got, totalPayoff(p, classes, p.Plan(classes, 1)))
		}
		for i := range want {
			if math.Abs(got[i]-want[i]) > 0.05 {
				t.Errorf("%s gives %.2f, want %v", bound, got, want)
			}
		}
	}
}

// At half a server and 425 a second, the use is 0.85, the mean 13.3 ms, and the
// paper's bound on the variance 0.85 × 8e-6 / 0.15³, which is 0.268 of 86.7 ms squared.
func TestChebyshevsBoundForSharingServers(t *testing.T) {
	c := tableIII(0)
	c.Tail = 0.85 * 8e-6 / (0.15 * 0.15 * 0.15) / ((0.1 - 0.002/0.15) * (0.1 - 0.002/0.15))
	for _, bound := range []Bound{Chebyshev, Percentile} {
		p := Pool{Servers: 1, Sharing: true, Utilisation: 0.95, Bound: bound}
		if got := p.Accepted(c, 0.5); math.Abs(got-425) > 0.01 {
			t.Errorf("%s accepts %v", bound, got)
		}
	}
}

func TestValidThroughputAndTableII(t *testing.T) {
	for _, c := range []struct{ offered, served, inTime, short, extra float64 }{
		{offered: 300, served: 300, inTime: 270},
		{offered: 300, served: 200, inTime: 200, short: 100},
		{offered: 900, served: 400, inTime: 400, short: 100},
		{offered: 900, served: 600, inTime: 400, short: 60},
		{offered: 900, served: 800, inTime: 800, extra: 300},
		{offered: 1200, served: 1200, inTime: 1200, extra: 500},
		{offered: 0, served: 5, inTime: 5},
	} {
		terms := tableIII(0).Terms
		short, extra := terms.Settle(c.offered, terms.Valid(c.served, c.inTime))
		if math.Abs(short-c.short) > 1e-9 || extra != c.extra {
			t.Errorf("%+v gives %v and %v", c, short, extra)
		}
	}
}

func TestPlanMatchesExhaustiveSearch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := func(label string, minimum, maximum int) float64 {
			return float64(rapid.IntRange(minimum, maximum).Draw(t, label))
		}
		p := Pool{
			Servers:     number("servers", 1, 3),
			Sharing:     rapid.Bool().Draw(t, "sharing"),
			Utilisation: 0.95,
			Bound:       rapid.SampledFrom([]Bound{Markov, Chebyshev, Percentile}).Draw(t, "bound"),
		}
		const steps = 60
		var classes []Class
		var table [3][steps + 1]float64
		for i := range table {
			normal := 100 * number("normal", 0, 7)
			terms := Terms{
				Normal:  normal,
				Limit:   normal + 100*number("more", 0, 7),
				Within:  number("within", 3, 20) / 100,
				Tail:    0.1,
				Penalty: number("penalty", 0, 4),
				Reward:  number("reward", 0, 4),
			}
			classes = append(classes, Class{
				Terms:       terms,
				ServiceTime: p.Servers * number("work", 1, 3) / 2000,
				Variability: 1,
				Demand:      100 * number("demand", 0, 12),
				Chance:      1,
			})
			for n := range table[i] {
				table[i][n] = totalPayoff(p, classes[i:], []float64{float64(n) / steps})
			}
		}
		best := math.Inf(-1)
		for a := range steps + 1 {
			for b := range steps + 1 - a {
				best = max(best, table[0][a]+table[1][b]+table[2][steps-a-b])
			}
		}
		// The curves are sampled, which may lose a request or two a second.
		plan := p.Plan(classes, 1)
		if got := totalPayoff(p, classes, plan); got < best-8 || plan[0]+plan[1]+plan[2] > 1+1e-6 {
			t.Fatalf("%v is worth %v, and the best on a grid is %v", plan, got, best)
		}
	})
}

func TestAGuaranteeIsAFloorWhateverItCosts(t *testing.T) {
	p := Pool{Servers: 1, Utilisation: 0.95, Bound: Percentile}
	classes := []Class{tableIII(2000), tableIII(2000)}
	classes[1].Penalty = 0
	classes[1].Reward = 0
	classes[1].Floor = 190
	plan := p.Plan(classes, 1)
	rates := p.Rates(classes, plan, 1)
	if math.Abs(rates[1]-190) > 0.01 || math.Abs(rates[0]-0.95*(1000-190-10*math.Ln10)) > 0.01 {
		t.Errorf("the rates are %v", rates)
	}
}

// BenchmarkPlan plans 50 classes that want half as much again as there is.
func BenchmarkPlan(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, spread := range map[string]float64{"alike": 0, "varied": 1} {
		vary := func(mean float64) float64 { return mean * (1 + spread*(random.Float64()-0.5)) }
		var classes []Class
		for range 50 {
			terms := Terms{
				Normal:  vary(400),
				Limit:   1000,
				Within:  vary(0.1),
				Tail:    0.1,
				Penalty: vary(1),
				Reward:  vary(0.8),
			}
			class := Class{Terms: terms, ServiceTime: vary(0.001), Variability: 1, Demand: vary(600), Chance: 1}
			classes = append(classes, class)
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Pool{Servers: 20, Utilisation: 0.95, Bound: Percentile}.Plan(classes, 1)
			}
		})
	}
}

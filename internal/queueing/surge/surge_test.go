package surge

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"example.com/esla/internal/testkit"
)

func TestMain(m *testing.M) { testkit.SeededMain(m) }

// tableIII has the paper's terms and service time.
func tableIII(demand float64) Class {
	return Class{Terms{500, 1000, 0.1, 0.1, 1, 0.5}, 0.001, 1, demand, 1, 0}
}

func worth(p Pool, classes []Class, plan []float64) (payoff float64) {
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
			got = append(got, worth(p, classes, p.Plan(classes, 1)))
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
		if got := (Pool{1, true, 0.95, bound}).Accepted(c, 0.5); math.Abs(got-425) > 0.01 {
			t.Errorf("%s accepts %v", bound, got)
		}
	}
}

func TestValidThroughputAndTableII(t *testing.T) {
	for _, c := range []struct{ offered, served, inTime, short, extra float64 }{
		{300, 300, 270, 0, 0}, {300, 200, 200, 100, 0}, {900, 400, 400, 100, 0}, {900, 600, 400, 60, 0},
		{900, 800, 800, 0, 300}, {1200, 1200, 1200, 0, 500}, {0, 5, 5, 0, 0},
	} {
		terms := tableIII(0).Terms
		if short, extra := terms.Settle(c.offered, terms.Valid(c.served, c.inTime)); math.Abs(short-c.short) > 1e-9 || extra != c.extra {
			t.Errorf("%+v gives %v and %v", c, short, extra)
		}
	}
}

func TestPlanMatchesExhaustiveSearch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := func(label string, least, most int) float64 {
			return float64(rapid.IntRange(least, most).Draw(t, label))
		}
		p := Pool{number("servers", 1, 3), rapid.Bool().Draw(t, "sharing"), 0.95, rapid.SampledFrom([]Bound{Markov, Chebyshev, Percentile}).Draw(t, "bound")}
		const steps = 60
		var classes []Class
		var table [3][steps + 1]float64
		for i := range table {
			normal := 100 * number("normal", 0, 7)
			terms := Terms{normal, normal + 100*number("more", 0, 7), number("within", 3, 20) / 100, 0.1, number("penalty", 0, 4), number("reward", 0, 4)}
			classes = append(classes, Class{terms, p.Servers * number("work", 1, 3) / 2000, 1, 100 * number("demand", 0, 12), 1, 0})
			for n := range table[i] {
				table[i][n] = worth(p, classes[i:], []float64{float64(n) / steps})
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
		if got := worth(p, classes, plan); got < best-8 || plan[0]+plan[1]+plan[2] > 1+1e-6 {
			t.Fatalf("%v is worth %v, and the best on a grid is %v", plan, got, best)
		}
	})
}

func TestAGuaranteeIsAFloorWhateverItCosts(t *testing.T) {
	p := Pool{Servers: 1, Utilisation: 0.95, Bound: Percentile}
	classes := []Class{tableIII(2000), tableIII(2000)}
	classes[1].Penalty, classes[1].Reward, classes[1].Floor = 0, 0, 190
	plan := p.Plan(classes, 1)
	if rates := p.Rates(classes, plan, 1); math.Abs(rates[1]-190) > 0.01 || math.Abs(rates[0]-0.95*(1000-190-10*math.Ln10)) > 0.01 {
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
			classes = append(classes, Class{Terms{vary(400), 1000, vary(0.1), 0.1, vary(1), vary(0.8)}, vary(0.001), 1, vary(600), 1, 0})
		}
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Pool{20, false, 0.95, Percentile}.Plan(classes, 1)
			}
		})
	}
}

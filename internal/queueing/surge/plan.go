package surge

import (
	"cmp"
	"math"
	"slices"
)

// Plan divides some of a pool's capacity among classes, for the largest sum of their
// expected payoffs, and gives each what it needs for its part. Floors come first, and
// are cut in proportion if they do not fit.
//
// A payoff is not concave in its capacity: a class needs some before it can take any
// request, and a reward may be above a penalty. So this is branch and bound on the
// curves' concave hulls. It is exact unless it runs out of steps, as it can among
// many classes that are alike, and is then short by at most one class's bend.
func (p Pool) Plan(classes []Class, capacity float64) []float64 {
	s := search{capacity: capacity, best: math.Inf(-1), steps: max(20_000/max(len(classes), 1), 1)}
	var spans []span
	var floors float64
	for i, c := range classes {
		s.curves = append(s.curves, p.curve(c))
		spans = append(spans, span{0, len(s.curves[i]) - 1})
		floors += s.curves[i][0].capacity
	}
	s.explore(spans)
	if s.plan == nil {
		for _, curve := range s.curves {
			s.plan = append(s.plan, curve[0].capacity*capacity/floors)
		}
	}
	for i, c := range classes {
		if rate := p.Accepted(c, s.plan[i]); rate == 0 && c.Floor == 0 {
			s.plan[i] = 0
		}
	}
	return s.plan
}

type point struct{ capacity, payoff float64 }

// curve samples a class's payoff, at its bends and some rates between.
func (p Pool) curve(c Class) (points []point) {
	const samples = 12
	most := p.Accepted(c, 1)
	floor := min(c.Floor, c.Demand, most)
	top := max(min(c.Demand, c.Limit, most), floor)
	rates := []float64{floor, min(max(c.Normal, floor), top)}
	for i := range samples + 1 {
		rates = append(rates, floor+(top-floor)*max(float64(i)/samples, 1e-6))
	}
	slices.Sort(rates)
	for _, rate := range rates {
		if next := (point{p.needed(c, rate), c.payoff(rate)}); points == nil || next.capacity > points[len(points)-1].capacity+1e-10 {
			points = append(points, next)
		}
	}
	return points
}

// span is the first and the last of a curve's points that are still allowed.
type span [2]int

type search struct {
	curves   [][]point
	capacity float64
	steps    int

	best float64
	plan []float64
}

// leg is a side of one curve's hull.
type leg struct {
	class int
	span
	slope float64
}

func slope(a, b point) float64 { return (b.payoff - a.payoff) / (b.capacity - a.capacity) }

func (s *search) hull(legs []leg, class int, within span) []leg {
	curve := s.curves[class]
	first := len(legs)
	for to := within[0] + 1; to <= within[1]; to++ {
		from := to - 1
		for len(legs) > first && legs[len(legs)-1].slope <= slope(curve[from], curve[to]) {
			from = legs[len(legs)-1].span[0]
			legs = legs[:len(legs)-1]
		}
		legs = append(legs, leg{class, span{from, to}, slope(curve[from], curve[to])})
	}
	return legs
}

// explore fills the capacity by the hulls' slopes, which can only overrate the last
// class. If it does, the two halves of that class's leg are explored apart.
func (s *search) explore(spans []span) {
	s.steps--
	plan := make([]float64, len(spans))
	left := s.capacity
	payoff := 0.0
	var legs []leg
	for i, within := range spans {
		start := s.curves[i][within[0]]
		plan[i] = start.capacity
		left -= start.capacity
		payoff += start.payoff
		legs = s.hull(legs, i, within)
	}
	if left < -1e-9 {
		return
	}
	slices.SortStableFunc(legs, func(a, b leg) int { return cmp.Compare(b.slope, a.slope) })
	var last leg
	var overrated float64
	for _, last = range legs {
		curve := s.curves[last.class]
		whole := curve[last.span[1]].capacity - curve[last.span[0]].capacity
		taken := min(whole, left)
		if last.slope <= 0 {
			break
		}
		plan[last.class] += taken
		left -= taken
		payoff += taken * last.slope
		if taken < whole {
			overrated = curve[last.span[0]].payoff + taken*last.slope - valueAt(curve, plan[last.class])
			break
		}
	}
	const negligible = 1e-6
	if payoff-overrated > s.best+negligible {
		s.best = payoff - overrated
		s.plan = plan
	}
	middle := (last.span[0] + last.span[1]) / 2
	for half := range 2 {
		if overrated > negligible && payoff > s.best+negligible && s.steps > 0 {
			within := slices.Clone(spans)
			within[last.class][half] = middle
			s.explore(within)
		}
	}
}

func valueAt(curve []point, capacity float64) float64 {
	i := max(slices.IndexFunc(curve, func(p point) bool { return p.capacity >= capacity }), 1)
	return curve[i-1].payoff + (capacity-curve[i-1].capacity)*slope(curve[i-1], curve[i])
}

// Rates gives the rate at which each class's requests are admitted, with the capacity
// of a plan and a part of what it leaves of some larger one.
func (p Pool) Rates(classes []Class, plan []float64, capacity float64) []float64 {
	var normal float64
	for i, c := range classes {
		normal += c.Normal * c.ServiceTime
		capacity -= plan[i]
	}
	rates := make([]float64, len(classes))
	for i, c := range classes {
		part := 1 / float64(len(classes))
		if normal > 0 {
			part = c.Normal * c.ServiceTime / normal
		}
		rates[i] = max(p.Accepted(c, plan[i]+max(capacity, 0)*part), c.Floor)
	}
	return rates
}

package surge

import (
	"cmp"
	"math"
	"slices"
)

// Plan divides a capacity among classes for the largest sum of their expected payoffs, and returns each class's part.
// Floors come first, and are cut in proportion if they do not fit.
//
// A payoff is not concave in its capacity: a class needs some capacity before it can take any request, and a reward may
// be above a penalty. So Plan uses branch and bound on the concave hulls of the payoff curves. It is exact unless it
// runs out of steps, as it can among many similar classes. It then falls short by at most the gap between one class's
// curve and its hull.
func (p Pool) Plan(classes []Class, capacity float64) []float64 {
	s := search{capacity: capacity, best: math.Inf(-1), steps: max(20_000/max(len(classes), 1), 1)}
	var spans []span
	var floors float64
	for i, c := range classes {
		s.curves = append(s.curves, p.curve(c))
		spans = append(spans, span{first: 0, last: len(s.curves[i]) - 1})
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

// point is one sample of a class's payoff curve.
type point struct{ capacity, payoff float64 }

// curve samples a class's payoff by increasing capacity, at the rates where its slope changes and at some between.
func (p Pool) curve(c Class) (points []point) {
	const samples = 12
	maxRate := p.Accepted(c, 1)
	floor := min(c.Floor, c.Demand, maxRate)
	top := max(min(c.Demand, c.Limit, maxRate), floor)
	rates := []float64{floor, min(max(c.Normal, floor), top)}
	for i := range samples + 1 {
		rates = append(rates, floor+(top-floor)*max(float64(i)/samples, 1e-6))
	}
	slices.Sort(rates)
	for _, rate := range rates {
		next := point{capacity: p.capacityFor(c, rate), payoff: c.payoff(rate)}
		if points == nil || next.capacity > points[len(points)-1].capacity+1e-10 {
			points = append(points, next)
		}
	}
	return points
}

// span is a range of a curve's points, by index, including both ends.
type span struct{ first, last int }

// search is the state of one branch and bound.
type search struct {
	curves   [][]point
	capacity float64
	steps    int // how many more branches may be explored

	// best is the highest payoff found so far, and plan has its capacities.
	best float64
	plan []float64
}

// segment is one edge of the concave hull of a class's curve.
type segment struct {
	class int
	span
	slope float64
}

func slope(a, b point) float64 { return (b.payoff - a.payoff) / (b.capacity - a.capacity) }

// appendHull appends the edges of the concave hull of part of a class's curve.
func (s *search) appendHull(segments []segment, class int, within span) []segment {
	curve := s.curves[class]
	first := len(segments)
	for to := within.first + 1; to <= within.last; to++ {
		from := to - 1
		for len(segments) > first && segments[len(segments)-1].slope <= slope(curve[from], curve[to]) {
			from = segments[len(segments)-1].first
			segments = segments[:len(segments)-1]
		}
		segments = append(segments, segment{
			class: class,
			span:  span{first: from, last: to},
			slope: slope(curve[from], curve[to]),
		})
	}
	return segments
}

// explore fills the capacity with hull segments, steepest first, within the given span of each curve. That can
// overestimate only the payoff of the marginal segment, which is taken in part. If it does, explore splits that class's
// span in the middle of the segment, and explores each half.
func (s *search) explore(spans []span) {
	s.steps--
	plan := make([]float64, len(spans))
	left := s.capacity
	payoff := 0.0
	var segments []segment
	for i, within := range spans {
		start := s.curves[i][within.first]
		plan[i] = start.capacity
		left -= start.capacity
		payoff += start.payoff
		segments = s.appendHull(segments, i, within)
	}
	if left < -1e-9 {
		return
	}
	slices.SortStableFunc(segments, func(a, b segment) int { return cmp.Compare(b.slope, a.slope) })
	var marginal segment
	var overestimate float64
	for _, marginal = range segments {
		curve := s.curves[marginal.class]
		whole := curve[marginal.last].capacity - curve[marginal.first].capacity
		taken := min(whole, left)
		if marginal.slope <= 0 {
			break
		}
		plan[marginal.class] += taken
		left -= taken
		payoff += taken * marginal.slope
		if taken < whole {
			overestimate = curve[marginal.first].payoff + taken*marginal.slope - valueAt(curve, plan[marginal.class])
			break
		}
	}
	const negligible = 1e-6
	if payoff-overestimate > s.best+negligible {
		s.best = payoff - overestimate
		s.plan = plan
	}
	if overestimate <= negligible {
		return
	}
	middle := (marginal.first + marginal.last) / 2
	whole := spans[marginal.class]
	for _, half := range [...]span{{first: middle, last: whole.last}, {first: whole.first, last: middle}} {
		if payoff > s.best+negligible && s.steps > 0 {
			within := slices.Clone(spans)
			within[marginal.class] = half
			s.explore(within)
		}
	}
}

// valueAt returns a curve's payoff at a capacity, by linear interpolation.
func valueAt(curve []point, capacity float64) float64 {
	i := max(slices.IndexFunc(curve, func(p point) bool { return p.capacity >= capacity }), 1)
	return curve[i-1].payoff + (capacity-curve[i-1].capacity)*slope(curve[i-1], curve[i])
}

// Rates returns the rate at which each class's requests are admitted. Each class has its capacity in the plan, plus a
// part of whatever the plan leaves of the given capacity, in proportion to its normal load.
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

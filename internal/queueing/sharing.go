package queueing

import "math"

// busyChance returns the chance that a request finds its server busy, when Poisson arrivals are sent round robin to
// several servers at a utilisation below 1. Each server is then a G/M/1 queue with Erlang arrivals, and the chance is
// the root below 1 of σ = (1 + (1-σ)/(servers × utilisation))^-servers. For one server, it is the utilisation.
func busyChance(servers int, utilisation float64) float64 {
	if servers == 1 || utilisation == 0 {
		return utilisation
	}
	n := float64(servers)
	low := 0.0
	high := utilisation
	for range 50 {
		middle := (low + high) / 2
		if middle < math.Exp(-n*math.Log1p((1-middle)/(n*utilisation))) {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

// sharedTail returns the chance that a response of an M/M/1 processor-sharing server takes longer than a limit,
// which is measured in mean service times.
//
// The distribution has no closed form. This is its spectral integral over an angle from 0 to π, by the midpoint rule.
// Near full utilisation the integrand has a narrow peak by 0, so the angle is the cube of the variable that is stepped.
func sharedTail(utilisation, limit float64) float64 {
	const steps = 200
	root := math.Sqrt(utilisation)
	var sum float64
	for i := range steps {
		u := (float64(i) + 0.5) / steps
		angle := math.Pi * u * u * u
		width := 3 * math.Pi * u * u / steps
		sin, cos := math.Sincos(angle)
		cot := cos / sin
		decay := 1 - 2*root*cos + utilisation
		phase := angle + 2*math.Atan2(root*sin, 1-root*cos)
		weight := 1 / (math.Exp((math.Pi-phase)*cot) + math.Exp(-phase*cot))
		sum += weight * math.Exp(-decay*limit) / (decay * decay) * sin * width
	}
	return min(2*(1-utilisation)*sum, 1)
}

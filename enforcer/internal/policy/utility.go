package policy

import (
	"math"
	"slices"

	"example.com/esla/enforcer/config"
)

// Flow is one class on one dispatcher, as it was last measured, with its
// objective. It is the model of Pacifici, Spreitzer, Tantawi and Youssef: each of
// its slots is an M/M/1 queue with an even part of its requests. Times are in seconds.
type Flow struct {
	ArrivalRate, Response, Slots float64
	// Target is the mean response that it is promised.
	Target                      float64
	Importance, Reward, Penalty float64
}

// slotRate is the rate of service that would explain what was measured (their equation 8).
func (f Flow) slotRate() float64 { return 1/f.Response + f.ArrivalRate/f.Slots }

// Predict gives the mean response with some slots (equation 9), which is infinite
// if they cannot keep up.
func (f Flow) Predict(slots float64) float64 {
	if spare := f.slotRate() - f.ArrivalRate/slots; spare > 0 {
		return 1 / spare
	}
	return math.Inf(1)
}

// Need gives the slots that would just meet the target, which may be infinite.
func (f Flow) Need() float64 {
	if spare := f.slotRate() - 1/f.Target; spare > 0 {
		return f.ArrivalRate / spare
	}
	return math.Inf(1)
}

const hopeless = 1e12

// Worth gives the utility of a response (equation 7).
func (f Flow) Worth(response float64) float64 {
	if response <= f.Target {
		return f.Importance * math.Pow(f.Target-response, f.Reward)
	}
	return max(-f.Importance*math.Pow(response-f.Target, f.Penalty), -hopeless)
}

// Utility gives the worth of the response with some slots. Slots that cannot keep up
// are worse than any that can, and the fewer the worse.
func (f Flow) Utility(slots float64) float64 {
	if response := f.Predict(slots); !math.IsInf(response, 1) {
		return f.Worth(response)
	}
	return -hopeless * (2 - slots*f.slotRate()/f.ArrivalRate)
}

// Optimise hands out all of some units so that the sum, or the minimum, of the
// flows' utilities is largest. utilities[i][n] is flow i's with n units, and need
// have no shape: this is the paper's dynamic programme.
func Optimise(utilities [][]float64, combine config.Utility) []int {
	units := len(utilities[0]) - 1
	// best[n] is what the flows so far can make of n units, and given[i][n] is what flow i takes of them.
	best := slices.Clone(utilities[0])
	next := make([]float64, units+1)
	given := make([][]int, len(utilities))
	for i := 1; i < len(utilities); i++ {
		given[i] = make([]int, units+1)
		slices.Reverse(best) // so that both lists are read forwards
		for n := range next {
			next[n], given[i][n] = bestSplit(utilities[i][:n+1], best[units-n:], combine)
		}
		best, next = next, best
	}
	shares := make([]int, len(utilities))
	for i := len(utilities) - 1; i > 0; i-- {
		shares[i] = given[i][units]
		units -= shares[i]
	}
	shares[0] = units
	return shares
}

// bestSplit finds the k at which own[k] and rest[k] combine to most.
func bestSplit(own, rest []float64, combine config.Utility) (most float64, at int) {
	most = math.Inf(-1)
	rest = rest[:len(own)]
	if combine == config.Sum {
		for k, utility := range own {
			if sum := utility + rest[k]; sum > most {
				most = sum
				at = k
			}
		}
		return most, at
	}
	for k, utility := range own {
		if utility > most && rest[k] > most {
			most = min(utility, rest[k])
			at = k
		}
	}
	return most, at
}

package policy

import (
	"math"
	"slices"

	"example.com/esla/enforcer/config"
)

// FlowModel models how the response time of one class on one dispatcher depends on its slots, and what that time
// is worth. The model is from the paper by Pacifici, Spreitzer, Tantawi and Youssef: each slot is an M/M/1 queue with
// an even part of the requests. Times are in seconds.
type FlowModel struct {
	// ArrivalRate, Response and Slots were last measured: the requests per second, their mean response time, and the
	// slots that the flow had.
	ArrivalRate, Response, Slots float64
	// Target is the promised mean response time.
	Target float64
	// Importance scales the utility. Reward and Penalty are its exponents for an early and a late response.
	Importance, Reward, Penalty float64
}

// slotRate returns the service rate of one slot that would explain the measurements (the paper's equation 8).
func (f FlowModel) slotRate() float64 { return 1/f.Response + f.ArrivalRate/f.Slots }

// Predict returns the mean response time with a number of slots (equation 9). It is infinite if they cannot keep up.
func (f FlowModel) Predict(slots float64) float64 {
	spareRate := f.slotRate() - f.ArrivalRate/slots
	if spareRate > 0 {
		return 1 / spareRate
	}
	return math.Inf(1)
}

// SlotsNeeded returns the slots that would just meet the target. It is infinite if no number of slots would.
func (f FlowModel) SlotsNeeded() float64 {
	ratePerSlot := f.slotRate() - 1/f.Target
	if ratePerSlot > 0 {
		return f.ArrivalRate / ratePerSlot
	}
	return math.Inf(1)
}

// minStableUtility is the lowest utility of a flow whose slots can keep up with its requests.
const minStableUtility = -1e12

// UtilityOf returns the utility of a mean response time (equation 7).
func (f FlowModel) UtilityOf(response float64) float64 {
	if response <= f.Target {
		return f.Importance * math.Pow(f.Target-response, f.Reward)
	}
	return max(-f.Importance*math.Pow(response-f.Target, f.Penalty), minStableUtility)
}

// Utility returns the utility of the response time that is predicted for a number of slots. Slots that cannot keep up
// are worse than any that can, and the fewer they are the worse.
func (f FlowModel) Utility(slots float64) float64 {
	response := f.Predict(slots)
	if math.IsInf(response, 1) {
		return minStableUtility * (2 - slots*f.slotRate()/f.ArrivalRate)
	}
	return f.UtilityOf(response)
}

// maximiseUtility divides a number of units among flows so that the sum, or the minimum, of their utilities is highest,
// and returns each flow's units. utilities[i][n] is the utility of flow i with n units, for n up to all the units. The
// utilities need not be concave or even increasing, because this is the paper's dynamic programme.
func maximiseUtility(utilities [][]float64, combine config.Utility) []int {
	units := len(utilities[0]) - 1
	// best[n] is the highest utility that the flows so far can reach with n units, and given[i][n] is how many of
	// those units flow i takes.
	best := slices.Clone(utilities[0])
	next := make([]float64, units+1)
	given := make([][]int, len(utilities))
	for i := 1; i < len(utilities); i++ {
		given[i] = make([]int, units+1)
		slices.Reverse(best) // so that bestSplit reads both of its slices forwards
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

// bestSplit returns the highest combination of flow[k] and others[k], and the first k that reaches it.
func bestSplit(flow, others []float64, combine config.Utility) (best float64, bestK int) {
	best = math.Inf(-1)
	others = others[:len(flow)] // spares the loops their bounds checks
	if combine == config.Sum {
		for k, utility := range flow {
			if sum := utility + others[k]; sum > best {
				best = sum
				bestK = k
			}
		}
		return best, bestK
	}
	for k, utility := range flow {
		if utility > best && others[k] > best {
			best = min(utility, others[k])
			bestK = k
		}
	}
	return best, bestK
}

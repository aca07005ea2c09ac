package policy

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// Server is a backend server as load balancing sees it. The BizQoS paper calls it a node.
type Server struct {
	// Slots is the server's concurrency limit, or 0 if it has none.
	Slots int
	// Rate is the requests per second that the farm says the server can serve. It is 0 if the farm does not say, or
	// if the server's slots say what it can serve.
	Rate float64
	// InUse is false for a standby that is not needed, and for a server that is down or drained.
	InUse bool
}

// Traffic holds one class's request counts (Cells) and its weight and health (Routes) on each of the pool's servers.
type Traffic struct {
	Cells  []Cell
	Routes []Route
}

// targetUtilisation is the fraction of a server's slots that can be busy before requests often wait.
const targetUtilisation = 0.85

// capacity returns the requests per second that server n can take, if it serves only this class. BizQoS calls that the
// agreed density.
func (t Traffic) capacity(servers []Server, n int) float64 {
	maxRate := cmp.Or(servers[n].Rate, math.Inf(1))
	hold := t.baselineHold(n)
	if servers[n].Slots > 0 && hold > 0 {
		maxRate = min(maxRate, float64(servers[n].Slots)/hold)
	}
	return targetUtilisation * maxRate
}

// baselineHold returns the seconds that a request of the class takes on server n when that server is healthy. If that
// is unknown, it returns the time on the fastest server, or else 0.
func (t Traffic) baselineHold(n int) float64 {
	if t.Routes[n].BaselineHold > 0 {
		return t.Routes[n].BaselineHold
	}
	fastest := 0.0
	for other, cell := range t.Cells {
		seconds := t.Routes[other].BaselineHold
		if cell.Succeeded > 0 {
			seconds = cell.meanHold()
		}
		if seconds > 0 && (fastest == 0 || seconds < fastest) {
			fastest = seconds
		}
	}
	return fastest
}

// Saturations returns BizQoS's saturation rates: first that of class c on server n, at [c][n], then that of each server
// over all classes. A saturation is a request rate divided by a capacity, so a value above 1 is overload.
//
// The request rate, which the paper calls density, counts the requests that started in the interval. The paper counts
// all that were in progress, which is many times too many for long requests.
func Saturations(interval time.Duration, servers []Server, classes []Traffic) ([][]float64, []float64) {
	ofClass := make([][]float64, len(classes))
	ofServer := make([]float64, len(servers))
	for c := range classes {
		ofClass[c] = make([]float64, len(servers))
	}
	for n := range servers {
		var totalSlotTime time.Duration
		for _, t := range classes {
			totalSlotTime += t.Cells[n].SlotTime
		}
		var totalRate, totalCapacity float64
		for c, t := range classes {
			cell := t.Cells[n]
			if cell.SlotTime <= 0 {
				continue
			}
			rate := float64(cell.Started) / interval.Seconds()
			relativeLoad := float64(cell.SlotTime) / float64(totalSlotTime)
			capacity := t.capacity(servers, n)
			ofClass[c][n] = rate / relativeLoad / capacity
			totalRate += rate
			totalCapacity += capacity * relativeLoad
		}
		if totalCapacity > 0 {
			ofServer[n] = totalRate / totalCapacity
		}
	}
	return ofClass, ofServer
}

// ShiftLoad changes a class's weights, to move its overload to the healthy servers that have room. If there is
// nothing to move, the weights drift back to their defaults.
//
// ofClass holds the class's saturation on each server, and ofServer each server's own. The moved load is added to
// ofServer, so the caller should pass the classes in order of priority.
func ShiftLoad(t Traffic, ofClass []float64, servers []Server, ofServer []float64, interval time.Duration) {
	// These amounts are in requests per interval.
	planned := make([]float64, len(servers))
	room := make([]float64, len(servers))
	var totalExcess, totalRoom float64
	for n, cell := range t.Cells {
		planned[n] = float64(cell.Started)
		if ofClass[n] > 1 {
			totalExcess += planned[n] * (1 - 1/ofClass[n])
		} else if servers[n].InUse && t.Routes[n].Health == Healthy && ofServer[n] < 1 {
			room[n] = min((1-ofServer[n])*t.capacity(servers, n)*interval.Seconds(), math.MaxInt32)
			totalRoom += room[n]
		}
	}
	moved := min(totalExcess, totalRoom)
	if moved < 1 {
		for n := range t.Routes {
			t.Routes[n].Weight += (defaultWeight(servers, n) - t.Routes[n].Weight) / 10
		}
		return
	}
	for n := range planned {
		if ofClass[n] > 1 {
			planned[n] -= planned[n] * (1 - 1/ofClass[n]) * moved / totalExcess
		} else if room[n] > 0 {
			added := room[n] * moved / totalRoom
			planned[n] += added
			ofServer[n] += (1 - ofServer[n]) * added / room[n]
		}
	}
	const minWeight = 0.02 // a server that still gets some requests is still measured, so its weight can be corrected
	for n := range planned {
		if servers[n].InUse && t.Routes[n].Health == Healthy {
			t.Routes[n].Weight = max(planned[n]/slices.Max(planned), minWeight)
		}
	}
}

// defaultWeight returns server n's slots as a fraction of the largest server's, or 1 if server n has no limit.
func defaultWeight(servers []Server, n int) float64 {
	if servers[n].Slots == 0 {
		return 1
	}
	largest := slices.MaxFunc(servers, func(a, b Server) int { return a.Slots - b.Slots })
	return float64(servers[n].Slots) / float64(largest.Slots)
}

// StandbysNeeded returns how many standby servers to bring in, or -1 to release one. saturations are those of the
// healthy servers in use, and offeredPerServed is the number of requests that arrived for each request that was served.
func StandbysNeeded(saturations []float64, offeredPerServed float64) int {
	if len(saturations) == 0 {
		return 1
	}
	var needed float64
	for _, saturation := range saturations {
		needed += saturation
	}
	// The gap between the two thresholds keeps a server from flapping in and out of use.
	const releaseBelow = 0.7
	inUse := float64(len(saturations))
	switch {
	case needed > inUse:
		return int(math.Ceil(needed*max(offeredPerServed, 1) - inUse))
	case needed < releaseBelow*(inUse-1):
		return -1
	}
	return 0
}

package policy

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// Cell is what one class did on one server in an interval. These are the
// measurements of BizQoS (Sahai, Ouyang, Machiraju and Wurster), except that a
// request is late by its service time alone: here its wait is no one server's doing.
type Cell struct {
	Started int `json:"started,omitzero"`
	// Committed ended well, Late of them after too long.
	Committed int `json:"committed,omitzero"`
	Late      int `json:"late,omitzero"`
	Failed    int `json:"failed,omitzero"`
	// Overdue are still in progress, and have taken too long already.
	Overdue int `json:"overdue,omitzero"`
	// Resident is the time that requests held slots within the interval, and Held
	// the whole time that those which committed did.
	Resident time.Duration `json:"resident,omitzero"`
	Held     time.Duration `json:"held,omitzero"`
}

// Plus adds two dispatchers' measurements.
func (c Cell) Plus(o Cell) Cell {
	return Cell{c.Started + o.Started, c.Committed + o.Committed, c.Late + o.Late, c.Failed + o.Failed, c.Overdue + o.Overdue, c.Resident + o.Resident, c.Held + o.Held}
}

// Node is a server as routing sees it.
type Node struct {
	// Slots is 0 if it has no limit. Rate is the requests a second that it is said
	// to serve, for one that does not state its slots, or 0.
	Slots int
	Rate  float64
	// InUse is false for a standby that is not needed, and for one that is down.
	InUse bool
}

// Traffic is one class over all of a pool's servers.
type Traffic struct {
	Cells  []Cell
	Routes []Route
}

// comfortable is the share of a server's slots that can be busy before requests
// often wait. It turns slots into BizQoS's agreed density.
const comfortable = 0.85

// agreed gives the requests a second that a server can take of this class alone.
func (t Traffic) agreed(nodes []Node, n int) float64 {
	most := cmp.Or(nodes[n].Rate, math.Inf(1))
	if usual := t.usual(n); nodes[n].Slots > 0 && usual > 0 {
		most = min(most, float64(nodes[n].Slots)/usual)
	}
	return comfortable * most
}

// usual gives the seconds that the class takes on a sound server: on this one if
// that is known, or else on the quickest.
func (t Traffic) usual(n int) (quickest float64) {
	if t.Routes[n].Usual > 0 {
		return t.Routes[n].Usual
	}
	for other, cell := range t.Cells {
		seconds := t.Routes[other].Usual
		if cell.Committed > 0 {
			seconds = cell.Held.Seconds() / float64(cell.Committed)
		}
		if seconds > 0 && (quickest == 0 || seconds < quickest) {
			quickest = seconds
		}
	}
	return quickest
}

// Saturations gives the saturation rate of each class on each server, and of each
// server. Above 1 is overload. A density counts the requests that started, where
// the paper counts those that resided, which for long ones is many times too many.
func Saturations(interval time.Duration, nodes []Node, classes []Traffic) (ofClass [][]float64, ofNode []float64) {
	ofClass = make([][]float64, len(classes))
	ofNode = make([]float64, len(nodes))
	for c := range classes {
		ofClass[c] = make([]float64, len(nodes))
	}
	for n := range nodes {
		var load time.Duration
		for _, t := range classes {
			load += t.Cells[n].Resident
		}
		var density, agreed float64
		for c, t := range classes {
			if cell := t.Cells[n]; cell.Resident > 0 {
				own := float64(cell.Started) / interval.Seconds()
				relativeLoad := float64(cell.Resident) / float64(load)
				ofClass[c][n] = own / relativeLoad / t.agreed(nodes, n)
				density += own
				agreed += t.agreed(nodes, n) * relativeLoad
			}
		}
		if agreed > 0 {
			ofNode[n] = density / agreed
		}
	}
	return ofClass, ofNode
}

// Shift moves a class's overload to the servers that have room, by changing its
// weights, and takes the room that it uses off theirs. Classes should come to it
// in order of priority. With nothing to move, weights drift back to even.
func Shift(t Traffic, saturation []float64, nodes []Node, ofNode []float64, interval time.Duration) {
	planned := make([]float64, len(nodes))
	room := make([]float64, len(nodes))
	var excess, allRoom float64
	for n, cell := range t.Cells {
		planned[n] = float64(cell.Started)
		if saturation[n] > 1 {
			excess += planned[n] * (1 - 1/saturation[n])
		} else if nodes[n].InUse && t.Routes[n].Health == Healthy && ofNode[n] < 1 {
			room[n] = min((1-ofNode[n])*t.agreed(nodes, n)*interval.Seconds(), math.MaxInt32)
			allRoom += room[n]
		}
	}
	moved := min(excess, allRoom)
	if moved < 1 {
		for n := range t.Routes {
			t.Routes[n].Weight += (evenWeight(nodes, n) - t.Routes[n].Weight) / 10
		}
		return
	}
	for n := range planned {
		if saturation[n] > 1 {
			planned[n] -= planned[n] * (1 - 1/saturation[n]) * moved / excess
		} else if room[n] > 0 {
			taken := room[n] * moved / allRoom
			planned[n] += taken
			ofNode[n] += (1 - ofNode[n]) * taken / room[n]
		}
	}
	const least = 0.02 // a weight that is never 0 can always be corrected
	for n := range planned {
		if nodes[n].InUse && t.Routes[n].Health == Healthy {
			t.Routes[n].Weight = max(planned[n]/slices.Max(planned), least)
		}
	}
}

// evenWeight is a server's part of the largest one's slots.
func evenWeight(nodes []Node, n int) float64 {
	most := slices.MaxFunc(nodes, func(a, b Node) int { return a.Slots - b.Slots }).Slots
	if nodes[n].Slots == 0 {
		return 1
	}
	return float64(nodes[n].Slots) / float64(most)
}

// Standby says how many servers to bring in, or -1 to release one. saturations are
// those of the sound servers in use, and offered is the requests that came for
// each one that was served.
func Standby(saturations []float64, offered float64) int {
	if len(saturations) == 0 {
		return 1
	}
	var needed float64
	for _, saturation := range saturations {
		needed += saturation
	}
	// The gap between the two thresholds keeps a server from coming and going.
	const releaseBelow = 0.7
	switch have := float64(len(saturations)); {
	case needed > have:
		return int(math.Ceil(needed*max(offered, 1) - have))
	case needed < releaseBelow*(have-1):
		return -1
	}
	return 0
}

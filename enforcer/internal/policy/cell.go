package policy

import "time"

// Cell holds the request counts of one class on one server over an interval. It crosses the network in reports, so its
// JSON keys must not change.
//
// These are the measurements of the BizQoS paper (Sahai, Ouyang, Machiraju and Wurster), with one difference: a request
// is late by its service time alone. Requests queue in the dispatcher here, so their wait is no one server's fault.
type Cell struct {
	Started int `json:"started,omitzero"`
	// Succeeded counts the requests that succeeded, and Late those among them that took too long.
	Succeeded int `json:"committed,omitzero"`
	Late      int `json:"late,omitzero"`
	Failed    int `json:"failed,omitzero"`
	// Overdue counts the requests that have taken too long, and are still unanswered or were abandoned.
	Overdue int `json:"overdue,omitzero"`
	// SlotTime is the total time for which requests held slots within the interval.
	SlotTime time.Duration `json:"resident,omitzero"`
	// Held is the total time for which the successful requests held slots, including any time before the interval.
	Held time.Duration `json:"held,omitzero"`
}

// Plus returns the sum of two cells, such as those from two dispatchers.
func (c Cell) Plus(other Cell) Cell {
	return Cell{
		Started:   c.Started + other.Started,
		Succeeded: c.Succeeded + other.Succeeded,
		Late:      c.Late + other.Late,
		Failed:    c.Failed + other.Failed,
		Overdue:   c.Overdue + other.Overdue,
		SlotTime:  c.SlotTime + other.SlotTime,
		Held:      c.Held + other.Held,
	}
}

// outcomes returns the number of requests that are known to have gone well or badly.
func (c Cell) outcomes() int { return c.Succeeded + c.Overdue + c.Failed }

// badRequests returns the number of requests that were late, overdue or failed.
func (c Cell) badRequests() int { return c.Late + c.Overdue + c.Failed }

func (c Cell) badRate() float64 { return float64(c.badRequests()) / float64(max(c.outcomes(), 1)) }

// meanHold returns the mean seconds for which a successful request held its slot. The cell must have such a request.
func (c Cell) meanHold() float64 { return c.Held.Seconds() / float64(c.Succeeded) }

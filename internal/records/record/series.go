package record

import "example.com/esla/model/clause"

// Interval is a span of time. Start is inclusive and End is exclusive, and both are Unix times.
type Interval struct {
	Start int64 `json:"start"`
	End   int64 `json:"end"`
}

// Seconds returns the length of the interval, or 0 if it ends before it starts.
func (i Interval) Seconds() int64 { return max(i.End-i.Start, 0) }

// Intersect returns the part of the interval that lies within another. It has no Seconds if there is no such part.
func (i Interval) Intersect(other Interval) Interval {
	return Interval{Start: max(i.Start, other.Start), End: min(i.End, other.End)}
}

// Measure is something that the ledger counts over time for a service, in enough detail to settle a month.
type Measure string

// The measures. Requests includes Errors. Out is toward clients, and in is from them.
const (
	Requests Measure = "requests"
	Errors   Measure = "errors"
	BytesOut Measure = "bytes_out"
	BytesIn  Measure = "bytes_in"
)

// MeasuresOf returns the measures that add up to what an allowance counts.
func MeasuresOf(metered clause.Metered) []Measure {
	switch metered {
	case clause.BytesOut:
		return []Measure{BytesOut}
	case clause.BytesIn:
		return []Measure{BytesIn}
	case clause.BytesBoth:
		return []Measure{BytesOut, BytesIn}
	}
	return []Measure{Requests}
}

// Count says that a Measure ran evenly through an interval, at Amount for every Per seconds. Per is the length of the
// interval, unless the count is a part of a longer one.
type Count struct {
	Interval
	Amount, Per int64
}

// States says when a service was up or down.
type States struct {
	// Measured lists the times at which the service is known to have been up or down.
	Measured Times
	// Down lists the outages. Each lies within Measured.
	Down Times
}

package wire

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/model/quantity"
)

// Throttle lowers a service's maximums, over all its dispatchers, until the end of its billing month. A guarantee is
// lowered with its maximum. A nil field leaves that maximum as it is.
type Throttle struct {
	Bandwidth  *quantity.Bandwidth  `json:"bandwidth,omitempty"`
	Throughput *quantity.Throughput `json:"throughput,omitempty"`
	// Until is the end of the billing month, as a Unix time.
	Until int64 `json:"until"`
}

// ServiceThrottle is a service with its throttle.
type ServiceThrottle struct {
	config.ServiceID
	Throttle
}

// At returns the throttle if it is in force at a time, and otherwise the zero Throttle, which lowers nothing.
func (t Throttle) At(now time.Time) Throttle {
	if now.Unix() >= t.Until {
		return Throttle{}
	}
	return t
}

// Equal reports whether two throttles have the same maximums and the same end.
func (t Throttle) Equal(other Throttle) bool {
	return t.Until == other.Until && sameMaximum(t.Bandwidth, other.Bandwidth) &&
		sameMaximum(t.Throughput, other.Throughput)
}

func sameMaximum[Rate comparable](a, b *Rate) bool {
	if a == nil || b == nil {
		return a == b
	}
	return *a == *b
}

// SameThrottles reports whether two lists have equal throttles for the same services, in the same order.
func SameThrottles(a, b []ServiceThrottle) bool {
	return slices.EqualFunc(a, b, func(a, b ServiceThrottle) bool {
		return a.ServiceID == b.ServiceID && a.Equal(b.Throttle)
	})
}

// LowerBandwidth returns a level's bandwidth terms under the throttle.
func (t Throttle) LowerBandwidth(level config.Level) config.Level {
	if t.Bandwidth != nil && *t.Bandwidth < level.Limit() {
		level.Maximum = t.Bandwidth
		level.Guarantee = min(level.Guarantee, *t.Bandwidth)
	}
	return level
}

// LowerRequests returns a level's request terms under the throttle.
func (t Throttle) LowerRequests(level config.AdmittedLevel) config.AdmittedLevel {
	if t.Throughput != nil && (level.Maximum == nil || *t.Throughput < *level.Maximum) {
		level.Maximum = t.Throughput
		level.Guarantee = min(level.Guarantee, *t.Throughput)
	}
	streams := &level.Streams
	if t.Bandwidth != nil && *t.Bandwidth < quantity.Bandwidth(streams.Most)*streams.Bandwidth {
		// A level with no streams would admit any number of connections, so one stream is always left.
		streams.Most = max(int(*t.Bandwidth/streams.Bandwidth), 1)
		// The streams that are already playing must stall, and that is not the provider's fault.
		streams.LongestStall = 0
	}
	return level
}

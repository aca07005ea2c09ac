package compliance

import (
	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/wire"
)

// SetThrottle gives the lower maximums of a service that has used an allowance, or the zero Throttle for none. While a
// service is throttled, no violation of the customer's starts, and what the lower maximum takes away is nobody's.
func (s *Service) SetThrottle(throttle wire.Throttle) { s.throttle = throttle }

func (s *Service) isThrottled() bool { return s.throttle != wire.Throttle{} }

// isCausedByThrottle reports whether a lower maximum bandwidth explains an objective's pending events. Responses that
// are held to it are slow, and keep others waiting. It never explains a backend's error.
//
// A lower maximum throughput needs no such rule, because the requests that it turns away are not scored.
func (s *Service) isCausedByThrottle(state *objectiveState) bool {
	// A service that is held to a rate sends a little less than it, because the rate is divided among dispatchers.
	const nearLimit = 0.8
	limit := s.throttle.Bandwidth
	if limit == nil {
		return false
	}
	sent := max(s.PerSecond(s.recent.sum.Sent), float64(s.pending.usage.Sent))
	if sent < nearLimit*float64(*limit) {
		return false
	}
	if state.objective.Kind == config.Reliability {
		return s.pending.usage.Failed == 0
	}
	return state.promise.Excusable || state.objective.Kind == config.Stall
}

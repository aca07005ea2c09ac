package dispatcher

import (
	"cmp"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/gate"
)

// quota counts what a service has in all: its rate of requests, and its streams.
type quota struct {
	mu      sync.Mutex
	cap     gate.Cap
	streams int
}

// Join has two parts of a service that are in one process count as one, toward its
// maximums and in its surge terms.
func (s *Service) Join(other *Service) {
	s.quota = other.quota
	s.meter.AccountTo(other.meter)
}

// take gives nil if a request may pass. A stream must then be ended. A request of an
// accepted session counts toward the maximum, but is not refused for it.
func (q *quota) take(level *config.AdmittedLevel, inSession bool, retryAfter time.Duration) *Refusal {
	if level.Maximum == nil && level.Streams.Most == 0 {
		return nil
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if most := level.Streams.Most; most > 0 && q.streams >= most {
		return &Refusal{Reason: "the service has all the streams that it can carry", RetryAfter: retryAfter, agreed: true}
	}
	if level.Maximum != nil {
		if wait, ok := q.cap.Take(*level.Maximum, time.Now()); !ok && !inSession {
			return &Refusal{Reason: "the service is past its maximum throughput", RetryAfter: cmp.Or(wait, retryAfter), TooMany: true, agreed: true}
		}
	}
	if level.Streams.Most > 0 {
		q.streams++
	}
	return nil
}

func (q *quota) endStream() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.streams--
}

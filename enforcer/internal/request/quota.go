package request

import (
	"cmp"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/gate"
	"example.com/esla/model/quantity"
)

// Quota keeps a service within its maximum throughput and its number of streams. All the dispatchers that carry
// the service in one process share one Quota. The zero Quota needs a call to SetFractions before use.
type Quota struct {
	// mu guards all fields.
	mu      sync.Mutex
	rate    gate.RateLimiter
	streams int
	// fractions has an entry for each dispatcher in this process, and dispatchers counts those of all processes.
	fractions   map[string]Fractions
	dispatchers int
}

// Fractions is one dispatcher's part of a service's requests.
type Fractions struct {
	// Maximum is the fraction of the maximum throughput that the dispatcher may admit.
	Maximum float64
	// Load is the fraction of the service's requests that arrive at the dispatcher.
	Load float64
}

// SetFractions sets a dispatcher's fractions, and the number of dispatchers that carry the service.
func (q *Quota) SetFractions(dispatcher string, fractions Fractions, dispatchers int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.fractions == nil {
		q.fractions = map[string]Fractions{}
	}
	q.fractions[dispatcher] = fractions
	q.dispatchers = dispatchers
}

// RemoveFractions forgets a dispatcher that no longer carries the service.
func (q *Quota) RemoveFractions(dispatcher string) {
	q.mu.Lock()
	defer q.mu.Unlock()
	delete(q.fractions, dispatcher)
}

// processFractions returns the sum of this process's fractions. The caller holds the lock.
func (q *Quota) processFractions() (sum Fractions) {
	if len(q.fractions) >= q.dispatchers {
		return Fractions{Maximum: 1, Load: 1}
	}
	for _, f := range q.fractions {
		sum.Maximum += f.Maximum
		sum.Load += f.Load
	}
	return sum
}

// loadElsewhere returns the fraction of the service's requests that arrive at other processes.
func (q *Quota) loadElsewhere() float64 {
	q.mu.Lock()
	defer q.mu.Unlock()
	return 1 - q.processFractions().Load
}

// take counts a request, and returns nil if it may pass. At a level with streams, the caller must then call
// endStream. A request of an accepted session counts toward the maximum throughput, but is never refused for it.
func (q *Quota) take(level *config.AdmittedLevel, inSession bool, retryAfter time.Duration, now time.Time) *Refusal {
	isStream := level.Streams.Most > 0
	if level.Maximum == nil && !isStream {
		return nil
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if isStream && q.streams >= max(level.Streams.Most*len(q.fractions)/q.dispatchers, 1) {
		return &Refusal{
			Reason:     "the service has all the streams that it can carry",
			RetryAfter: retryAfter,
			byContract: true,
		}
	}
	if level.Maximum != nil {
		maximum := quantity.Throughput(q.processFractions().Maximum * float64(*level.Maximum))
		wait, ok := q.rate.Allow(maximum, now)
		if !ok && !inSession {
			return &Refusal{
				Reason:      "the service is past its maximum throughput",
				RetryAfter:  cmp.Or(wait, retryAfter),
				RateLimited: true,
				byContract:  true,
			}
		}
	}
	if isStream {
		q.streams++
	}
	return nil
}

func (q *Quota) endStream() {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.streams--
}

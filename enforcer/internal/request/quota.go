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
// the service in one process share one Quota. The zero Quota needs a call to SetShare before use.
type Quota struct {
	// mu guards all fields.
	mu      sync.Mutex
	rate    gate.RateLimiter
	streams int
	// shares has an entry for each dispatcher in this process, and dispatchers counts those of all processes.
	shares      map[string]Share
	dispatchers int
}

// Share is one dispatcher's part of a service, as fractions of the whole.
type Share struct {
	// Maximum is the fraction of the maximum throughput that the dispatcher may admit.
	Maximum float64
	// Load is the fraction of the service's requests that arrive at the dispatcher.
	Load float64
}

// SetShare sets a dispatcher's share, and the number of dispatchers that carry the service.
func (q *Quota) SetShare(dispatcher string, share Share, dispatchers int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.shares == nil {
		q.shares = map[string]Share{}
	}
	q.shares[dispatcher] = share
	q.dispatchers = dispatchers
}

// RemoveShare forgets a dispatcher that no longer carries the service.
func (q *Quota) RemoveShare(dispatcher string) {
	q.mu.Lock()
	defer q.mu.Unlock()
	delete(q.shares, dispatcher)
}

// processShare returns the sum of this process's shares. The caller holds the lock.
func (q *Quota) processShare() (sum Share) {
	if len(q.shares) >= q.dispatchers {
		return Share{Maximum: 1, Load: 1}
	}
	for _, share := range q.shares {
		sum.Maximum += share.Maximum
		sum.Load += share.Load
	}
	return sum
}

// loadElsewhere returns the fraction of the service's requests that arrive at other processes.
func (q *Quota) loadElsewhere() float64 {
	q.mu.Lock()
	defer q.mu.Unlock()
	return 1 - q.processShare().Load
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
	if isStream && q.streams >= max(level.Streams.Most*len(q.shares)/q.dispatchers, 1) {
		return &Refusal{
			Reason:     "the service has all the streams that it can carry",
			RetryAfter: retryAfter,
			byContract: true,
		}
	}
	if level.Maximum != nil {
		maximum := quantity.Throughput(q.processShare().Maximum * float64(*level.Maximum))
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

package dispatcher

import (
	"cmp"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/gate"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/model/quantity"
)

// quota counts what a service has in one process: its rate of requests, and its streams.
type quota struct {
	mu      sync.Mutex
	cap     gate.Cap
	streams int
	// parts has those of the process's dispatchers, out of so many ways.
	parts map[string]wire.Part
	ways  int
}

func (q *quota) set(dispatcher string, part wire.Part, ways int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.parts == nil {
		q.parts = map[string]wire.Part{}
	}
	q.parts[dispatcher] = part
	q.ways = ways
}

func (q *quota) leave(dispatcher string) {
	q.mu.Lock()
	defer q.mu.Unlock()
	delete(q.parts, dispatcher)
}

// own gives the process's fractions of the maximum throughput, and of the requests.
func (q *quota) own() (most, load float64) {
	if len(q.parts) >= q.ways {
		return 1, 1
	}
	for _, part := range q.parts {
		most += part.Cap
		load += part.Load
	}
	return most, load
}

func (q *quota) elsewhere() float64 {
	q.mu.Lock()
	defer q.mu.Unlock()
	_, load := q.own()
	return 1 - load
}

// take gives nil if a request may pass. A stream must then be ended. A request of an
// accepted session counts toward the maximum, but is not refused for it.
func (q *quota) take(level *config.AdmittedLevel, inSession bool, retryAfter time.Duration) *Refusal {
	if level.Maximum == nil && level.Streams.Most == 0 {
		return nil
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	if most := level.Streams.Most; most > 0 && q.streams >= max(most*len(q.parts)/q.ways, 1) {
		return &Refusal{Reason: "the service has all the streams that it can carry", RetryAfter: retryAfter, agreed: true}
	}
	if level.Maximum != nil {
		own, _ := q.own()
		if wait, ok := q.cap.Take(quantity.Throughput(own*float64(*level.Maximum)), time.Now()); !ok && !inSession {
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

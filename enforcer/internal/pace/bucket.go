package pace

import (
	"context"
	"errors"
	"slices"
	"time"

	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/model/quantity"
)

// Bucket is one service's token bucket, with the queue of connections that wait for its tokens. All the service's
// connections take turns in that queue, so the service gets the same bandwidth however many connections it has.
//
// The pacer's lock guards every other field. The exported methods and wait take that lock, and the other methods
// expect their caller to hold it.
type Bucket struct {
	pacer *Pacer

	terms        policy.Terms
	active       bool    // whether the bucket is in pacer.active
	tokens       float64 // the bytes that may be sent now
	waiters      []*waiter
	waitingBytes float64 // the sum of the waiters' bytes
	cuts         int     // the number of calls to Cut

	waitersAtTick  int // the length of the queue at the last tick, before that tick released any waiter
	sentThisTick   int64
	sentSinceUsage int64
	recentRate     float64 // a moving average of the bytes sent per second
	steadyRate     float64 // the same average over a longer time
	// throttledSince is the first tick that found waiters and did not fill the bucket. It is zero if a later tick has
	// filled the bucket.
	throttledSince time.Time
}

// starvationTimeout ends the connections of a service that gets no bandwidth. Their clients may be long gone, which
// only sending to them would reveal.
const starvationTimeout = 2 * time.Minute

var errStarved = errors.New("the service has had no bandwidth for two minutes")

// waiter is a connection that has read a chunk, and waits for the tokens to send it.
type waiter struct {
	bytes int
	// released receives the connection's next chunk, once this chunk may be sent.
	released chan chunk
}

// chunk is the most bytes that a connection may read at once.
type chunk struct {
	size int
	// cuts is the bucket's count of cuts when it chose the size.
	cuts int
}

// NewBucket returns a bucket for a service. The bucket starts full, so that the service's first bytes do not wait.
func (p *Pacer) NewBucket(terms policy.Terms) *Bucket {
	b := &Bucket{pacer: p, terms: terms}
	b.tokens = b.size()
	return b
}

// SetTerms changes the service's terms. It never adds tokens.
func (b *Bucket) SetTerms(terms policy.Terms) {
	b.pacer.mu.Lock()
	defer b.pacer.mu.Unlock()
	if terms != b.terms {
		b.terms = terms
		b.removeOverflow()
		b.pacer.activate(b)
	}
}

// Cut is called after SetTerms has lowered the maximum steeply. The chunks that were sized for the old rate, a fraction
// of a second's worth, pass without tokens. At the new rate they could stall every connection for minutes.
func (b *Bucket) Cut() {
	b.pacer.mu.Lock()
	defer b.pacer.mu.Unlock()
	b.cuts++
	b.tokens = b.waitingBytes
	b.releaseWaiters()
}

// wait blocks until it has taken tokens for the bytes that were read as a chunk, or until ctx ends. They may be more
// than the bucket holds. It returns the connection's next chunk.
func (b *Bucket) wait(ctx context.Context, read chunk, bytes int) (next chunk, err error) {
	p := b.pacer
	p.mu.Lock()
	p.activate(b)
	sizedBeforeCut := read.cuts != b.cuts
	if sizedBeforeCut {
		b.tokens += float64(bytes)
	}
	if sizedBeforeCut || len(b.waiters) == 0 && b.tokens >= float64(bytes) {
		defer p.mu.Unlock()
		b.spend(bytes)
		return b.nextChunk(), nil
	}
	w := &waiter{bytes: bytes, released: make(chan chunk, 1)}
	b.waiters = append(b.waiters, w)
	b.waitingBytes += float64(bytes)
	if b.throttledSince.IsZero() {
		p.tick() // there may be spare bandwidth, and so no need to wait for the timer
	}
	p.mu.Unlock()

	timeout := time.NewTimer(starvationTimeout)
	defer timeout.Stop()
	select {
	case next = <-w.released:
		return next, nil
	case <-ctx.Done():
		err = context.Cause(ctx)
	case <-timeout.C:
		err = errStarved
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if i := slices.Index(b.waiters, w); i >= 0 {
		b.waiters = slices.Delete(b.waiters, i, i+1)
		b.waitingBytes -= float64(bytes)
	}
	return chunk{}, err
}

// nextChunk returns the most bytes that a connection should read at once. A chunk is small enough for data to flow
// smoothly and for every waiting connection to have a turn soon. Within those limits it is as large as possible.
func (b *Bucket) nextChunk() chunk {
	const (
		minChunk = 256
		maxChunk = 1 << 20
		maxTurn  = 20 * time.Millisecond  // to send one chunk
		maxRound = 100 * time.Millisecond // to send one chunk for every waiter
	)
	turn := min(maxTurn, maxRound/time.Duration(len(b.waiters)+1))
	perTurn := b.expectedRate() * turn.Seconds()
	spareTokens := b.tokens - b.waitingBytes
	return chunk{size: int(min(max(perTurn, spareTokens, minChunk), maxChunk)), cuts: b.cuts}
}

// Load returns the state of the service's connections, from which policy.Admit decides whether to take another.
func (b *Bucket) Load() policy.BandwidthPressure {
	b.pacer.mu.Lock()
	defer b.pacer.mu.Unlock()
	return b.load()
}

func (b *Bucket) load() policy.BandwidthPressure {
	rate := max(quantity.Bandwidth(b.steadyRate), b.terms.Guarantee)
	load := policy.BandwidthPressure{Waiting: len(b.waiters), Rate: min(rate, b.ceiling()), Ceiling: b.ceiling()}
	if !b.throttledSince.IsZero() {
		// The connections that the last tick released are about to wait again.
		load.Waiting = max(load.Waiting, b.waitersAtTick)
		load.Backlog = time.Since(b.throttledSince)
	}
	return load
}

// TakeUsage returns what the service has sent since the previous call. period is the time since that call.
func (b *Bucket) TakeUsage(period time.Duration) policy.Usage {
	b.pacer.mu.Lock()
	defer b.pacer.mu.Unlock()
	usage := policy.Usage{Period: period, Sent: b.sentSinceUsage, Guarantee: b.terms.Guarantee, Load: b.load()}
	b.sentSinceUsage = 0
	return usage
}

func (b *Bucket) spend(bytes int) {
	b.tokens -= float64(bytes)
	b.sentThisTick += int64(bytes)
	b.sentSinceUsage += int64(bytes)
}

// releaseWaiters lets waiters send, in order, for as long as there are tokens for the next one.
func (b *Bucket) releaseWaiters() {
	count := 0
	for _, w := range b.waiters {
		if b.tokens < float64(w.bytes) {
			break
		}
		b.spend(w.bytes)
		b.waitingBytes -= float64(w.bytes)
		count++
	}
	// Waiters that are released together get the same next chunk size. Otherwise their rates would drift apart.
	next := b.nextChunk()
	for _, w := range b.waiters[:count] {
		w.released <- next
	}
	b.waiters = slices.Delete(b.waiters, 0, count)
}

package pace

import (
	"context"
	"errors"
	"slices"
	"time"

	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/model/quantity"
)

// Lane is one service's bandwidth. Its connections take turns, so that it gets
// the same however many it has.
type Lane struct {
	pacer *Pacer // whose lock guards all the rest

	terms  policy.Terms
	active bool
	bucket float64 // bytes that may be sent now
	queue  []*waiter
	owed   float64 // the bytes that the queue asks for

	waitingAtTick  int
	sentThisTick   int64
	sentSinceUsage int64
	rate           float64 // of recent sending, in bytes a second
	steadyRate     float64 // the same over a longer time
	// heldBackSince is when a tick first left it short, or zero if one has
	// filled its bucket since.
	heldBackSince time.Time
}

// longestWait frees the connections of a service that gets nothing. Their users
// may be long gone, which only sending to them would show.
const longestWait = 2 * time.Minute

var errStarved = errors.New("the service has had no bandwidth for two minutes")

type waiter struct {
	bytes int
	turn  chan int // gets the size of the next piece
}

// NewLane adds a lane whose bucket is full, so that its first bytes do not wait.
func (p *Pacer) NewLane(terms policy.Terms) *Lane {
	lane := &Lane{pacer: p, terms: terms}
	lane.bucket = lane.size()
	return lane
}

// SetTerms changes the lane's terms. It never adds to the bucket.
func (l *Lane) SetTerms(terms policy.Terms) {
	l.pacer.mu.Lock()
	defer l.pacer.mu.Unlock()
	if terms != l.terms {
		l.terms = terms
		l.spill()
		l.pacer.activate(l)
	}
}

// wait blocks until the lane may send some bytes, however many, or ctx ends. It
// gives the most that the connection should ask for next.
func (l *Lane) wait(ctx context.Context, bytes int) (piece int, err error) {
	p := l.pacer
	p.mu.Lock()
	p.activate(l)
	if len(l.queue) == 0 && l.bucket >= float64(bytes) {
		defer p.mu.Unlock()
		l.send(bytes)
		return l.piece(), nil
	}
	w := &waiter{bytes, make(chan int, 1)}
	l.queue = append(l.queue, w)
	l.owed += float64(bytes)
	if l.heldBackSince.IsZero() {
		p.pour() // there may be bandwidth to spare, and no need to wait for a tick
	}
	p.mu.Unlock()

	giveUp := time.NewTimer(longestWait)
	defer giveUp.Stop()
	select {
	case piece = <-w.turn:
		return piece, nil
	case <-ctx.Done():
		err = context.Cause(ctx)
	case <-giveUp.C:
		err = errStarved
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if i := slices.Index(l.queue, w); i >= 0 {
		l.queue = slices.Delete(l.queue, i, i+1)
		l.owed -= float64(bytes)
	}
	return 0, err
}

// piece is small enough for data to flow smoothly and for every waiting
// connection to have a turn soon, and otherwise as large as can be.
func (l *Lane) piece() int {
	const (
		smallest, largest = 256, 1 << 20
		longestTurn       = 20 * time.Millisecond
		longestRound      = 100 * time.Millisecond
	)
	turn := min(longestTurn, longestRound/time.Duration(len(l.queue)+1))
	piece := max(l.rate, float64(l.terms.Guarantee)) * turn.Seconds()
	return int(min(max(piece, l.bucket-l.owed, smallest), largest))
}

// Load describes the lane for admission.
func (l *Lane) Load() policy.Load {
	l.pacer.mu.Lock()
	defer l.pacer.mu.Unlock()
	return l.load()
}

func (l *Lane) load() policy.Load {
	rate := max(quantity.Bandwidth(l.steadyRate), l.terms.Guarantee)
	load := policy.Load{Waiting: len(l.queue), Rate: min(rate, l.ceiling()), Ceiling: l.ceiling()}
	if !l.heldBackSince.IsZero() {
		// Those that the last tick served are on their way back.
		load.Waiting = max(load.Waiting, l.waitingAtTick)
		load.Backlog = time.Since(l.heldBackSince)
	}
	return load
}

// TakeUsage gives what the lane has sent since the last call, which
// was a period ago.
func (l *Lane) TakeUsage(period time.Duration) policy.Usage {
	l.pacer.mu.Lock()
	defer l.pacer.mu.Unlock()
	usage := policy.Usage{Period: period, Sent: l.sentSinceUsage, Guarantee: l.terms.Guarantee, Load: l.load()}
	l.sentSinceUsage = 0
	return usage
}

func (l *Lane) send(bytes int) {
	l.bucket -= float64(bytes)
	l.sentThisTick += int64(bytes)
	l.sentSinceUsage += int64(bytes)
}

func (l *Lane) release() {
	served := 0
	for ; served < len(l.queue) && l.bucket >= float64(l.queue[served].bytes); served++ {
		l.send(l.queue[served].bytes)
		l.owed -= float64(l.queue[served].bytes)
	}
	// Those served together get the same next piece, or they would drift apart.
	piece := l.piece()
	for _, w := range l.queue[:served] {
		w.turn <- piece
	}
	l.queue = slices.Delete(l.queue, 0, served)
}

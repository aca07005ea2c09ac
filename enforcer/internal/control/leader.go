package control

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"example.com/esla/enforcer/internal/wire"
)

const (
	// leaderTimeout is how long the lease must go unrenewed before another manager may take it. A leader that cannot
	// renew steps down at least a heartbeat earlier.
	leaderTimeout = 4 * time.Second

	leaderBucket = "esla"
	leaderKey    = "manager"
)

// LeaderLease elects the active manager. The lease is one JetStream key, which is only ever changed by
// compare-and-swap on its revision. Each manager times the lease by its own clock, so clocks need not agree.
//
// A LeaderLease is not safe for concurrent use.
type LeaderLease struct {
	bucket jetstream.KeyValue
	// candidate is the value that this manager writes to the key: a random ID, a space, and its name.
	candidate string
	// revision is the key's last known revision, and revisionAt is when this manager first saw or wrote it.
	revision   uint64
	revisionAt time.Time
	// Holder names the manager that held the lease at the last call of Acquire.
	Holder string
}

// NewLeaderLease returns the named manager's handle on the lease. Pass it to Link.Join before use.
func NewLeaderLease(name string) *LeaderLease {
	return &LeaderLease{candidate: rand.Text() + " " + name}
}

// Acquire takes the lease if it is free, has expired, or is already this manager's. It reports whether it did.
func (l *LeaderLease) Acquire(ctx context.Context) (acquired bool, err error) {
	ctx, cancel := context.WithTimeout(ctx, wire.LeaseDuration)
	defer cancel()
	leader, revision, err := l.read(ctx)
	if err != nil {
		return false, err
	}
	_, l.Holder, _ = strings.Cut(leader, " ")
	if revision != l.revision || l.revisionAt.IsZero() {
		l.revision = revision
		l.revisionAt = time.Now()
	}
	if leader != "" && leader != l.candidate && time.Since(l.revisionAt) < leaderTimeout {
		return false, nil
	}
	err = l.write(ctx, l.candidate)
	if errors.Is(err, jetstream.ErrKeyExists) { // Another manager won the race.
		return false, nil
	}
	return err == nil, err
}

// read returns the key's value and revision, which are zero if the key does not exist.
func (l *LeaderLease) read(ctx context.Context) (value string, revision uint64, err error) {
	entry, err := l.bucket.Get(ctx, leaderKey)
	if errors.Is(err, jetstream.ErrKeyNotFound) {
		return "", 0, nil
	}
	if err != nil {
		return "", 0, err
	}
	return string(entry.Value()), entry.Revision(), nil
}

// write sets the key's value, unless another manager has changed the key since the last known revision.
func (l *LeaderLease) write(ctx context.Context, value string) (err error) {
	var revision uint64
	began := time.Now()
	if l.revision == 0 {
		revision, err = l.bucket.Create(ctx, leaderKey, []byte(value))
	} else {
		revision, err = l.bucket.Update(ctx, leaderKey, []byte(value), l.revision)
	}
	if err != nil {
		return err
	}
	l.revision = revision
	l.revisionAt = began
	return nil
}

// Renew renews an acquired lease on every heartbeat. It returns nil when ctx ends, or an error if a renewal fails.
func (l *LeaderLease) Renew(ctx context.Context) error {
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(wire.Heartbeat):
		}
		// ctx must not interrupt the write, or the revision that Release needs would be unknown.
		deadline := l.revisionAt.Add(leaderTimeout - 2*wire.Heartbeat)
		writeCtx, cancel := context.WithDeadline(context.WithoutCancel(ctx), deadline)
		err := l.write(writeCtx, l.candidate)
		cancel()
		if err != nil {
			return fmt.Errorf("its lease could not be renewed: %w", err)
		}
	}
}

// Release frees the lease, so that another manager can take it at once. If that fails, the lease expires in time.
func (l *LeaderLease) Release() {
	ctx, cancel := context.WithTimeout(context.Background(), wire.Heartbeat)
	defer cancel()
	_ = l.write(ctx, "")
}

package control

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"example.com/esla/enforcer/internal/wire"
)

// seatLease is how long a seat must have gone unrenewed before another manager takes it.
// Its holder gives it up a heartbeat or more before that.
const seatLease = 4 * time.Second

// LeaderLease is the right to be the active manager: one key in JetStream, which is changed only
// on condition that nobody else has changed it. Each manager times it by its own clock.
type LeaderLease struct {
	store jetstream.KeyValue
	// mark is what this manager writes there.
	mark string
	// revision is the last that was seen, since a time.
	revision uint64
	since    time.Time
	// Holder names the manager that had it then.
	Holder string
}

const seatKey = "manager"

// NewLeaderLease gives a manager's view of it.
func NewLeaderLease(name string) *LeaderLease { return &LeaderLease{mark: rand.Text() + " " + name} }

// replicated makes something with three copies, or with one on a lone server.
func replicated[Made any](create func(replicas int) (Made, error)) (made Made, err error) {
	const notClustered = 10074
	made, err = create(3)
	if refusal, is := errors.AsType[*jetstream.APIError](err); is && refusal.ErrorCode == notClustered {
		return create(1)
	}
	return made, err
}

// Join finds the seat and the journal in JetStream, and makes them if they are not there.
func (l *Link) Join(ctx context.Context, seat *LeaderLease) (*Journal, error) {
	ctx, stop := context.WithTimeout(ctx, wire.LeaseDuration)
	defer stop()
	js, err := jetstream.New(l.conn)
	if err != nil {
		return nil, err
	}
	const bucket = "esla"
	seat.store, err = js.KeyValue(ctx, bucket)
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		seat.store, err = replicated(func(replicas int) (jetstream.KeyValue, error) {
			return js.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: bucket, Replicas: replicas, MaxBytes: 1 << 20})
		})
	}
	if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) {
		return nil, errors.New("the NATS server has no JetStream, or that has not started; a manager's built-in server has none")
	}
	if err != nil {
		return nil, err
	}
	return openJournal(ctx, js)
}

// Acquire takes the seat if it is empty, this manager's own, or has expired.
func (s *LeaderLease) Acquire(ctx context.Context) (taken bool, err error) {
	ctx, stop := context.WithTimeout(ctx, wire.LeaseDuration)
	defer stop()
	var mark string
	var revision uint64
	if entry, err := s.store.Get(ctx, seatKey); err == nil {
		mark = string(entry.Value())
		revision = entry.Revision()
	} else if !errors.Is(err, jetstream.ErrKeyNotFound) {
		return false, err
	}
	_, s.Holder, _ = strings.Cut(mark, " ")
	if revision != s.revision || s.since.IsZero() {
		s.revision = revision
		s.since = time.Now()
	}
	if mark != "" && mark != s.mark && time.Since(s.since) < seatLease {
		return false, nil
	}
	err = s.write(ctx, s.mark)
	if errors.Is(err, jetstream.ErrKeyExists) { // another was first
		return false, nil
	}
	return err == nil, err
}

func (s *LeaderLease) write(ctx context.Context, mark string) (err error) {
	var revision uint64
	began := time.Now()
	if s.revision == 0 {
		revision, err = s.store.Create(ctx, seatKey, []byte(mark))
	} else {
		revision, err = s.store.Update(ctx, seatKey, []byte(mark), s.revision)
	}
	if err == nil {
		s.revision = revision
		s.since = began
	}
	return err
}

// Renew renews a seat that was taken until ctx ends, or says why it could not.
func (s *LeaderLease) Renew(ctx context.Context) error {
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(wire.Heartbeat):
		}
		// Not cut short by ctx, or the revision that is needed to leave would be unknown.
		renewing, stop := context.WithDeadline(context.WithoutCancel(ctx), s.since.Add(seatLease-2*wire.Heartbeat))
		err := s.write(renewing, s.mark)
		stop()
		if err != nil {
			return fmt.Errorf("its lease could not be renewed: %w", err)
		}
	}
}

// Release lets another manager take it at once. If that fails, the seat only expires.
func (s *LeaderLease) Release() {
	ctx, stop := context.WithTimeout(context.Background(), wire.Heartbeat)
	defer stop()
	_ = s.write(ctx, "")
}

package control

import (
	"context"
	"errors"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"example.com/esla/enforcer/internal/wire"
)

// JetStream's error codes.
const (
	codeOutOfStorage jetstream.ErrorCode = 10047
	codeNotClustered jetstream.ErrorCode = 10074
)

func hasErrorCode(err error, code jetstream.ErrorCode) bool {
	apiErr, ok := errors.AsType[*jetstream.APIError](err)
	return ok && apiErr.ErrorCode == code
}

// createReplicated creates a stream or a bucket with three replicas, or with one if the server is not in a cluster.
func createReplicated[T any](create func(replicas int) (T, error)) (T, error) {
	created, err := create(3)
	if hasErrorCode(err, codeNotClustered) {
		return create(1)
	}
	return created, err
}

// Join enters a manager in the election: it attaches the lease to its key-value bucket, and opens the journal. It
// creates the bucket and the journal's stream if they do not exist.
func (l *Link) Join(ctx context.Context, lease *LeaderLease) (*Journal, error) {
	ctx, cancel := context.WithTimeout(ctx, wire.LeaseDuration)
	defer cancel()
	js, err := jetstream.New(l.conn)
	if err != nil {
		return nil, err
	}
	lease.bucket, err = js.KeyValue(ctx, leaderBucket)
	if errors.Is(err, jetstream.ErrBucketNotFound) {
		lease.bucket, err = createReplicated(func(replicas int) (jetstream.KeyValue, error) {
			bucket := jetstream.KeyValueConfig{Bucket: leaderBucket, Replicas: replicas, MaxBytes: 1 << 20}
			return js.CreateKeyValue(ctx, bucket)
		})
	}
	if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) {
		return nil, errors.New(
			"the NATS server has no JetStream, or that has not started; a manager's built-in server has none")
	}
	if err != nil {
		return nil, err
	}
	return openJournal(ctx, js)
}

package control

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"example.com/esla/enforcer/internal/wire"
)

// Journal is the latest entries of the ledger, in a JetStream stream. An entry is added only
// after the last that its writer has seen, so a manager that has been replaced can add none.
type Journal struct {
	js     jetstream.JetStream
	stream jetstream.Stream
	// id tells the stream from an earlier one of the same name.
	id   string
	last uint64
}

const (
	journalStream, journalSubject = "esla-ledger", "esla.ledger"
	journalBytes                  = 512 << 20
	// An entry is cut into pieces that any server takes. Each says which it is, and of how many.
	pieceBytes, pieceHeader = 512 << 10, "Esla-Piece"
)

func openJournal(ctx context.Context, js jetstream.JetStream) (*Journal, error) {
	stream, err := js.Stream(ctx, journalStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		stream, err = replicated(func(replicas int) (jetstream.Stream, error) {
			return js.CreateStream(ctx, jetstream.StreamConfig{
				Name: journalStream, Subjects: []string{journalSubject}, Replicas: replicas, MaxBytes: journalBytes, Metadata: map[string]string{"id": rand.Text()},
			})
		})
	}
	const noRoom = 10047
	if refusal, is := errors.AsType[*jetstream.APIError](err); is && refusal.ErrorCode == noRoom {
		err = fmt.Errorf("JetStream has no room for the ledger's journal of %d MiB: raise the servers' max_file_store, or the account's limit", journalBytes>>20)
	}
	return &Journal{js: js, stream: stream}, err
}

func (j *Journal) position() string { return fmt.Sprint(j.id, " ", j.last) }

// Read gives each entry after a position, up to the last that there is.
func (j *Journal) Read(ctx context.Context, after string, take func(entry []byte, position string) error) error {
	asking, stop := context.WithTimeout(ctx, wire.LeaseDuration)
	defer stop()
	info, err := j.stream.Info(asking)
	if err != nil {
		return err
	}
	j.id = info.Config.Metadata["id"]
	j.last = max(info.State.FirstSeq, 1) - 1
	if number, same := strings.CutPrefix(after, j.id+" "); same {
		seen, _ := strconv.ParseUint(number, 10, 64) // or it is read from its start
		j.last = min(max(j.last, seen), info.State.LastSeq)
	}
	var pieces [][]byte
	for j.last < info.State.LastSeq {
		asking, stop := context.WithTimeout(ctx, wire.LeaseDuration)
		message, err := j.stream.GetMsg(asking, j.last+1)
		stop()
		if err != nil {
			return err
		}
		j.last++
		var piece, of int
		_, _ = fmt.Sscan(message.Header.Get(pieceHeader), &piece, &of) // or it is passed over
		if piece == 1 {
			pieces = nil // of an entry whose writer died
		}
		pieces = append(pieces, message.Data)
		if piece == of && len(pieces) == of {
			entry, err := unpack(slices.Concat(pieces...))
			if err == nil {
				err = take(entry, j.position())
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// Append adds an entry after those that were read.
func (j *Journal) Append(entry []byte) (position string, err error) {
	pieces := slices.Collect(slices.Chunk(pack(entry), pieceBytes))
	for i, piece := range pieces {
		ctx, stop := context.WithTimeout(context.Background(), seatLease)
		message := &nats.Msg{Subject: journalSubject, Data: piece, Header: nats.Header{pieceHeader: {fmt.Sprint(i+1, len(pieces))}}}
		ack, err := j.js.PublishMsg(ctx, message, jetstream.WithExpectLastSequence(j.last))
		stop()
		if err != nil {
			return "", fmt.Errorf("the journal in JetStream: %w", err)
		}
		j.last = ack.Sequence
	}
	return j.position(), nil
}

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

// Journal is the ledger's replication log: a JetStream stream of its latest entries. The active manager appends to
// it, and standby managers read it. An append succeeds only directly after the last message that its writer has seen,
// which fences off a manager that has been replaced.
//
// A Journal is not safe for concurrent use. Append is called under the ledger's lock.
type Journal struct {
	js     jetstream.JetStream
	stream jetstream.Stream
	// streamID distinguishes the stream from an earlier one of the same name.
	streamID string
	// sequence is the number of the last message that was read or appended.
	sequence uint64
}

const (
	journalStream  = "esla-ledger"
	journalSubject = "esla.ledger"
	journalBytes   = 512 << 20
	// An entry is split into chunks that fit a NATS server's default max_payload. Each chunk's header has its number,
	// counted from 1, and the number of chunks in the entry.
	chunkBytes  = 512 << 10
	chunkHeader = "Esla-Piece"
)

func openJournal(ctx context.Context, js jetstream.JetStream) (*Journal, error) {
	stream, err := js.Stream(ctx, journalStream)
	if errors.Is(err, jetstream.ErrStreamNotFound) {
		stream, err = createReplicated(func(replicas int) (jetstream.Stream, error) {
			return js.CreateStream(ctx, jetstream.StreamConfig{
				Name:     journalStream,
				Subjects: []string{journalSubject},
				Replicas: replicas,
				MaxBytes: journalBytes,
				Metadata: map[string]string{"id": rand.Text()},
			})
		})
	}
	if hasErrorCode(err, codeOutOfStorage) {
		return nil, fmt.Errorf("JetStream has no room for the ledger's journal of %d MiB: "+
			"raise the servers' max_file_store, or the account's limit", journalBytes>>20)
	}
	if err != nil {
		return nil, err
	}
	return &Journal{js: js, stream: stream}, nil
}

func (j *Journal) position() string { return fmt.Sprint(j.streamID, " ", j.sequence) }

// Read calls apply with each entry after a position, up to the end of the journal. If the position is empty, or is
// from another stream, Read starts with the oldest entry.
func (j *Journal) Read(ctx context.Context, after string, apply func(entry []byte, position string) error) error {
	end, err := j.seek(ctx, after)
	if err != nil {
		return err
	}
	var chunks [][]byte
	for j.sequence < end {
		message, err := j.next(ctx)
		if err != nil {
			return err
		}
		var number, count int
		_, _ = fmt.Sscan(message.Header.Get(chunkHeader), &number, &count) // A message with no header is skipped.
		if number == 1 {
			chunks = nil // Drop any unfinished entry, whose writer died.
		}
		chunks = append(chunks, message.Data)
		if number != count || len(chunks) != count {
			continue
		}
		entry, err := decompress(slices.Concat(chunks...))
		if err != nil {
			return err
		}
		if err := apply(entry, j.position()); err != nil {
			return err
		}
	}
	return nil
}

// seek moves to a position, and returns the sequence number of the stream's last message.
func (j *Journal) seek(ctx context.Context, position string) (end uint64, err error) {
	ctx, cancel := context.WithTimeout(ctx, wire.LeaseDuration)
	defer cancel()
	info, err := j.stream.Info(ctx)
	if err != nil {
		return 0, err
	}
	j.streamID = info.Config.Metadata["id"]
	j.sequence = max(info.State.FirstSeq, 1) - 1
	if text, sameStream := strings.CutPrefix(position, j.streamID+" "); sameStream {
		sequence, _ := strconv.ParseUint(text, 10, 64) // If it is malformed, reading starts with the oldest entry.
		j.sequence = min(max(j.sequence, sequence), info.State.LastSeq)
	}
	return info.State.LastSeq, nil
}

// next fetches the next message, and moves past it.
func (j *Journal) next(ctx context.Context) (*jetstream.RawStreamMsg, error) {
	ctx, cancel := context.WithTimeout(ctx, wire.LeaseDuration)
	defer cancel()
	message, err := j.stream.GetMsg(ctx, j.sequence+1)
	if err != nil {
		return nil, err
	}
	j.sequence++
	return message, nil
}

// Append adds an entry, and returns its position. It fails if the journal has entries that this Journal has not seen.
func (j *Journal) Append(entry []byte) (position string, err error) {
	chunks := slices.Collect(slices.Chunk(compress(entry), chunkBytes))
	for i, chunk := range chunks {
		header := nats.Header{chunkHeader: {fmt.Sprint(i+1, len(chunks))}}
		message := &nats.Msg{Subject: journalSubject, Data: chunk, Header: header}
		ctx, cancel := context.WithTimeout(context.Background(), leaderTimeout)
		ack, err := j.js.PublishMsg(ctx, message, jetstream.WithExpectLastSequence(j.sequence))
		cancel()
		if err != nil {
			return "", fmt.Errorf("the journal in JetStream: %w", err)
		}
		j.sequence = ack.Sequence
	}
	return j.position(), nil
}

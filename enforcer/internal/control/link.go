// Package control is the NATS network between dispatchers and managers.
package control

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"io"
	"log/slog"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/base/lasterr"
)

// Link is a process's connection to the network.
type Link struct {
	conn *nats.Conn
	// server is nil if it is another process's.
	server  *server.Server
	log     *slog.Logger
	outbox  chan *nats.Msg
	closed  chan struct{}
	failure lasterr.Value
}

func newLink(log *slog.Logger) *Link {
	return &Link{log: log, outbox: make(chan *nats.Msg, 4096), closed: make(chan struct{})}
}

// persistence has a dead server noticed soon, and nothing kept for one that is away: it would be stale.
func (l *Link) persistence() []nats.Option {
	failed := func(_ *nats.Conn, err error) {
		if err != nil && l.failure.SetIfChanged(err) {
			l.log.Error("the control network cannot be reached", "cause", err)
		}
	}
	connected := func(conn *nats.Conn) {
		l.failure.Set(nil)
		l.log.Info("connected to the control network", "server", conn.ConnectedUrlRedacted())
	}
	return []nats.Option{
		nats.RetryOnFailedConnect(true), nats.MaxReconnects(-1), nats.IgnoreAuthErrorAbort(), nats.ReconnectBufSize(-1),
		nats.ReconnectWait(wire.Heartbeat / 2), nats.ReconnectJitter(wire.Heartbeat/4, wire.Heartbeat), nats.PingInterval(time.Second), nats.FlusherTimeout(wire.LeaseDuration),
		nats.DisconnectErrHandler(failed), nats.ReconnectErrHandler(failed), nats.ConnectHandler(connected), nats.ReconnectHandler(connected),
		nats.ErrorHandler(func(conn *nats.Conn, _ *nats.Subscription, err error) { failed(conn, err) }),
	}
}

// Failure says why it is not connected, or gives nil.
func (l *Link) Failure() error {
	if err := l.failure.Get(); err != nil && !l.conn.IsConnected() {
		return err
	}
	return nil
}

// Close ends the link, and stops its server.
func (l *Link) Close() {
	close(l.closed)
	if l.conn != nil {
		l.conn.Close()
	}
	if l.server != nil {
		l.server.Shutdown()
		l.server.WaitForShutdown()
	}
}

const (
	reportSubject = "esla.report"
	grantSubject  = "esla.grant."
	poolSubject   = "esla.pool"
	planSubject   = "esla.plan."
	sampleSubject = "esla.samples"
)

// Report sends a report to the manager.
func (l *Link) Report(report wire.Report) { send(l, reportSubject, report) }

// ReportPool sends a report on a pool to the manager.
func (l *Link) ReportPool(report wire.PoolReport) { send(l, poolSubject, report) }

// Grant sends a grant to a dispatcher.
func (l *Link) Grant(dispatcher string, grant wire.Grant) { send(l, grantSubject+dispatcher, grant) }

// Plan sends the plan for a pool to a dispatcher.
func (l *Link) Plan(dispatcher string, plan queue.Plan) { send(l, planSubject+dispatcher, plan) }

// Deliver hands samples to the manager.
func (l *Link) Deliver(ctx context.Context, delivery wire.Delivery) (receipt wire.Receipt, err error) {
	ctx, stop := context.WithTimeout(ctx, wire.LeaseDuration)
	defer stop()
	reply, err := l.conn.RequestWithContext(ctx, sampleSubject, encode(delivery))
	if err == nil {
		err = decode(reply.Data, &receipt)
	}
	return receipt, err
}

// SubscribeManager has what dispatchers send handled, each kind one at a time, until ctx ends.
func (l *Link) SubscribeManager(ctx context.Context, report func(wire.Report), pool func(wire.PoolReport), deliver func(wire.Delivery) wire.Receipt) error {
	return errors.Join(receive(ctx, l, reportSubject, report), receive(ctx, l, poolSubject, pool), subscribe(ctx, l, sampleSubject, func(delivery wire.Delivery, reply string) {
		send(l, reply, deliver(delivery))
	}))
}

// SubscribeDispatcher does the same for what the manager sends to one.
func (l *Link) SubscribeDispatcher(ctx context.Context, name string, grant func(wire.Grant), plan func(queue.Plan)) error {
	return errors.Join(receive(ctx, l, grantSubject+name, grant), receive(ctx, l, planSubject+name, plan))
}

// message is anything that is sent.
type message interface {
	wire.Report | wire.Grant | wire.PoolReport | queue.Plan | wire.Delivery | wire.Receipt
}

// send never waits. What is lost is sent again with a later heartbeat.
func send[Message message](l *Link, subject string, message Message) {
	select {
	case l.outbox <- &nats.Msg{Subject: subject, Data: encode(message)}:
	default:
	}
}

func (l *Link) post() {
	for {
		select {
		case <-l.closed:
			return
		case message := <-l.outbox:
			if err := l.conn.PublishMsg(message); errors.Is(err, nats.ErrMaxPayload) {
				l.log.Error("a control message is too large for the NATS server's max_payload", "subject", message.Subject, "bytes", len(message.Data))
			}
		}
	}
}

func receive[Message message](ctx context.Context, l *Link, subject string, handle func(Message)) error {
	return subscribe(ctx, l, subject, func(message Message, _ string) { handle(message) })
}

func subscribe[Message message](ctx context.Context, l *Link, subject string, handle func(message Message, reply string)) error {
	subscription, err := l.conn.Subscribe(subject, func(raw *nats.Msg) {
		var message Message
		if err := decode(raw.Data, &message); err != nil {
			l.log.Error("control message not understood", "subject", subject, "cause", err)
		} else if ctx.Err() == nil {
			handle(message, raw.Reply)
		}
	})
	if err == nil {
		context.AfterFunc(ctx, func() { _ = subscription.Unsubscribe() }) // or the link has closed
	}
	return err
}

func encode[Message message](message Message) []byte {
	data, _ := json.Marshal(message) // or it is empty, which the other end logs
	return pack(data)
}

func decode[Message message](data []byte, into *Message) error {
	data, err := unpack(data)
	if err != nil {
		return err
	}
	return json.Unmarshal(data, into)
}

// pack compresses JSON that is large.
func pack(data []byte) []byte {
	if len(data) < 16<<10 {
		return data
	}
	var packed bytes.Buffer
	writer, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed) // which is a level
	_, _ = writer.Write(data)                                 // to memory
	_ = writer.Close()
	return packed.Bytes()
}

func unpack(data []byte) ([]byte, error) {
	if bytes.HasPrefix(data, []byte("{")) {
		return data, nil
	}
	reader, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(reader)
}

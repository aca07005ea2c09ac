// Package control is the control network: it carries package wire's messages between dispatchers and managers over
// NATS. It is the only package that imports NATS.
//
// A Link is a process's connection, either to an external cluster or to a server embedded in the manager. With an
// external cluster, JetStream also provides what failover needs: a LeaderLease that elects the active manager, and a
// Journal that replicates its ledger to the standby managers.
package control

import (
	"context"
	"errors"
	"log/slog"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/base/lasterr"
)

// Link is a process's connection to the control network. It is safe for concurrent use, and has no lock of its own.
// Report, ReportPool, Grant and Plan only queue a message, so callers may hold their locks while they call them.
type Link struct {
	conn *nats.Conn
	// server is the embedded NATS server, or nil if the link connects to another process's server.
	server *server.Server
	log    *slog.Logger
	// outbox queues messages for publishLoop.
	outbox chan *nats.Msg
	closed chan struct{}
	// failure is the last connection error.
	failure lasterr.Value
}

// Failure returns the reason why the link is disconnected, or nil.
func (l *Link) Failure() error {
	if err := l.failure.Get(); err != nil && !l.conn.IsConnected() {
		return err
	}
	return nil
}

// Close closes the connection, and stops the embedded server if there is one.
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

// The NATS subjects. Those that end in a dot are followed by a dispatcher's name.
const (
	reportSubject = "esla.report"
	grantSubject  = "esla.grant."
	poolSubject   = "esla.pool"
	planSubject   = "esla.plan."
	sampleSubject = "esla.samples"
)

// Report sends a dispatcher's report to the manager.
func (l *Link) Report(report wire.Report) { send(l, reportSubject, report) }

// ReportPool sends a dispatcher's report on a pool to the manager.
func (l *Link) ReportPool(report wire.PoolReport) { send(l, poolSubject, report) }

// Grant sends a grant to a dispatcher.
func (l *Link) Grant(dispatcher string, grant wire.Grant) { send(l, grantSubject+dispatcher, grant) }

// Plan sends the plan for a pool to a dispatcher.
func (l *Link) Plan(dispatcher string, plan queue.Plan) { send(l, planSubject+dispatcher, plan) }

// Deliver sends samples to the manager, and waits up to wire.LeaseDuration for its receipt.
func (l *Link) Deliver(ctx context.Context, delivery wire.Delivery) (wire.Receipt, error) {
	ctx, cancel := context.WithTimeout(ctx, wire.LeaseDuration)
	defer cancel()
	reply, err := l.conn.RequestWithContext(ctx, sampleSubject, encode(delivery))
	if err != nil {
		return wire.Receipt{}, err
	}
	return decode[wire.Receipt](reply.Data)
}

// SubscribeManager passes the dispatchers' messages to the manager's handlers until ctx ends. Each handler gets one
// message at a time, but different handlers run concurrently.
func (l *Link) SubscribeManager(
	ctx context.Context,
	onReport func(wire.Report),
	onPoolReport func(wire.PoolReport),
	onDelivery func(wire.Delivery) wire.Receipt,
) error {
	acknowledge := func(delivery wire.Delivery, replyTo string) { send(l, replyTo, onDelivery(delivery)) }
	return errors.Join(
		subscribe(ctx, l, reportSubject, onReport),
		subscribe(ctx, l, poolSubject, onPoolReport),
		subscribeWithReply(ctx, l, sampleSubject, acknowledge),
	)
}

// SubscribeDispatcher passes the manager's messages for the named dispatcher to its handlers, as SubscribeManager does.
func (l *Link) SubscribeDispatcher(
	ctx context.Context,
	name string,
	onGrant func(wire.Grant),
	onPlan func(queue.Plan),
) error {
	return errors.Join(
		subscribe(ctx, l, grantSubject+name, onGrant),
		subscribe(ctx, l, planSubject+name, onPlan),
	)
}

// send queues a message without blocking. If the queue is full the message is dropped, and a later heartbeat makes up
// for it.
func send[M message](l *Link, subject string, m M) {
	select {
	case l.outbox <- &nats.Msg{Subject: subject, Data: encode(m)}:
	default:
	}
}

// publishLoop publishes the queued messages until the link is closed.
func (l *Link) publishLoop() {
	for {
		select {
		case <-l.closed:
			return
		case m := <-l.outbox:
			if err := l.conn.PublishMsg(m); errors.Is(err, nats.ErrMaxPayload) {
				l.log.Error("a control message is too large for the NATS server's max_payload",
					"subject", m.Subject, "bytes", len(m.Data))
			}
		}
	}
}

func subscribe[M message](ctx context.Context, l *Link, subject string, handle func(M)) error {
	return subscribeWithReply(ctx, l, subject, func(m M, _ string) { handle(m) })
}

// subscribeWithReply calls handle with each message on a subject, and with the subject to reply to, until ctx ends.
func subscribeWithReply[M message](ctx context.Context, l *Link, subject string, handle func(M, string)) error {
	subscription, err := l.conn.Subscribe(subject, func(raw *nats.Msg) {
		m, err := decode[M](raw.Data)
		if err != nil {
			l.log.Error("control message not understood", "subject", subject, "cause", err)
			return
		}
		if ctx.Err() == nil {
			handle(m, raw.Reply)
		}
	})
	if err != nil {
		return err
	}
	context.AfterFunc(ctx, func() { _ = subscription.Unsubscribe() }) // It fails only if the link is closed.
	return nil
}

// Package control is the network over which dispatchers report their demand and
// the manager grants their budgets and plans.
package control

import (
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/model/quantity"
)

// Report is what a dispatcher's services want. It replaces the last, and leaves
// out the idle.
type Report struct {
	Dispatcher string `json:"dispatcher"`
	Wants      []Want `json:"wants"`
}

// Want is the demand of one service on one dispatcher.
type Want struct {
	config.ServiceID
	Bandwidth quantity.Bandwidth `json:"bandwidth"`
}

// Grant is a dispatcher's part of the farm. It replaces the last.
type Grant struct {
	Budget quantity.Bandwidth `json:"budget"`
	// Parts are for the busy services that other dispatchers carry too. Any other
	// service has an even split of its terms.
	Parts []Part `json:"parts"`
}

// Part is a dispatcher's piece of a service's terms, while a level is in force.
type Part struct {
	config.ServiceID
	Level     string             `json:"level"`
	Guarantee quantity.Bandwidth `json:"guarantee"`
	Maximum   quantity.Bandwidth `json:"maximum"`
}

// PoolReport is a dispatcher's report on one pool.
type PoolReport struct {
	Dispatcher string `json:"dispatcher"`
	queue.Report
}

// message is anything that is sent.
type message interface {
	Report | Grant | PoolReport | queue.Plan
}

// Network is an embedded NATS server that opens no port.
type Network struct {
	server *server.Server
	log    *slog.Logger
}

// Start starts a Network.
func Start(log *slog.Logger) (*Network, error) {
	embedded, err := server.NewServer(&server.Options{DontListen: true, NoSigs: true, NoLog: true, MaxPayload: 8 << 20})
	if err != nil {
		return nil, fmt.Errorf("starting the control network: %w", err)
	}
	embedded.Start()
	if !embedded.ReadyForConnections(30 * time.Second) {
		embedded.Shutdown()
		return nil, errors.New("the control network did not start")
	}
	return &Network{embedded, log}, nil
}

// Close stops the network. Its links should be closed first.
func (n *Network) Close() {
	n.server.Shutdown()
	n.server.WaitForShutdown()
}

// Link is one party's connection to the network.
type Link struct {
	conn *nats.Conn
	log  *slog.Logger
}

// Connect makes a link for the named party.
func (n *Network) Connect(name string) (*Link, error) {
	conn, err := nats.Connect("", nats.InProcessServer(n.server), nats.Name(name))
	if err != nil {
		return nil, fmt.Errorf("connecting %s to the control network: %w", name, err)
	}
	return &Link{conn, n.log}, nil
}

// Close ends the link.
func (l *Link) Close() { l.conn.Close() }

const (
	reportSubject = "esla.report"
	grantSubject  = "esla.grant."
	poolSubject   = "esla.pool"
	planSubject   = "esla.plan."
)

// Report sends a report to the manager.
func (l *Link) Report(report Report) { send(l, reportSubject, report) }

// Grant sends a grant to a dispatcher.
func (l *Link) Grant(dispatcher string, grant Grant) { send(l, grantSubject+dispatcher, grant) }

// OnReport has handle called for each report, one at a time.
func (l *Link) OnReport(handle func(Report)) error { return receive(l, reportSubject, handle) }

// OnGrant has handle called for each grant to a dispatcher, one at a time.
func (l *Link) OnGrant(dispatcher string, handle func(Grant)) error {
	return receive(l, grantSubject+dispatcher, handle)
}

// ReportPool sends a report on a pool to the manager.
func (l *Link) ReportPool(report PoolReport) { send(l, poolSubject, report) }

// Plan sends the plan for a pool to a dispatcher.
func (l *Link) Plan(dispatcher string, plan queue.Plan) { send(l, planSubject+dispatcher, plan) }

// OnPoolReport has handle called for each report on a pool, one at a time.
func (l *Link) OnPoolReport(handle func(PoolReport)) error { return receive(l, poolSubject, handle) }

// OnPlan has handle called for each plan for a dispatcher, one at a time.
func (l *Link) OnPlan(dispatcher string, handle func(queue.Plan)) error {
	return receive(l, planSubject+dispatcher, handle)
}

// send only logs a failure: the next poll sends the same news again.
func send[Message message](l *Link, subject string, message Message) {
	data, err := json.Marshal(message)
	if err == nil {
		err = l.conn.Publish(subject, data)
	}
	if err != nil {
		l.log.Error("control message not sent", "subject", subject, "cause", err)
	}
}

func receive[Message message](l *Link, subject string, handle func(Message)) error {
	_, err := l.conn.Subscribe(subject, func(raw *nats.Msg) {
		var message Message
		if err := json.Unmarshal(raw.Data, &message); err != nil {
			l.log.Error("control message not understood", "subject", subject, "cause", err)
			return
		}
		handle(message)
	})
	if err != nil {
		return err
	}
	return l.conn.Flush()
}

//go:build unix

package main

import (
	"fmt"
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"example.com/esla/internal/testkit"
)

// natsCluster is one or more NATS servers with JetStream, in the test's own process.
type natsCluster struct {
	tb testing.TB
	// urls is the value for --nats.
	urls    string
	options []*server.Options
	nodes   []*server.Server
}

func newNATSCluster(tb testing.TB, size int) *natsCluster {
	c := &natsCluster{tb: tb, nodes: make([]*server.Server, size)}
	var urls, routes []string
	for i := range size {
		clientAddress := testkit.FreeAddress(tb)
		routeAddress := testkit.FreeAddress(tb)
		options := &server.Options{
			ServerName: fmt.Sprint("node", i),
			Host:       "127.0.0.1",
			Port:       int(clientAddress.Port()),
			JetStream:  true,
			StoreDir:   tb.TempDir(),
			NoSigs:     true,
			NoLog:      true,
		}
		if size > 1 {
			options.Cluster = server.ClusterOpts{Name: "test", Host: "127.0.0.1", Port: int(routeAddress.Port())}
		}
		c.options = append(c.options, options)
		urls = append(urls, clientAddress.String())
		routes = append(routes, "nats://"+routeAddress.String())
	}
	c.urls = strings.Join(urls, ",")
	for i, options := range c.options {
		if size > 1 {
			options.Routes = server.RoutesFromStr(strings.Join(routes, ","))
		}
		c.startNode(i)
	}
	return c
}

func (c *natsCluster) startNode(i int) {
	node, err := server.NewServer(c.options[i].Clone())
	testkit.Check(c.tb, err)
	c.nodes[i] = node
	c.tb.Cleanup(func() {
		node.Shutdown()
		node.WaitForShutdown()
	})
	node.Start()
	if !node.ReadyForConnections(time.Minute) {
		c.tb.Fatal("a NATS server did not start")
	}
}

func (c *natsCluster) stopNode(i int) {
	c.nodes[i].Shutdown()
	c.nodes[i].WaitForShutdown()
}

// ledgerStreamLeader returns the index of the node that leads the ledger's stream, or 0 if none does.
func (c *natsCluster) ledgerStreamLeader() int {
	for i, node := range c.nodes {
		if node.JetStreamIsStreamLeader("$G", "esla-ledger") {
			return i
		}
	}
	return 0
}

// partitionProxy is a TCP proxy that simulates a network partition. During a partition it holds data back
// and closes nothing, so neither end is notified.
type partitionProxy struct {
	address string
	// gate is write-locked during a partition, and read-locked for each write.
	gate sync.RWMutex
}

func newPartitionProxy(tb testing.TB, upstreamAddress string) *partitionProxy {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Check(tb, err)
	tb.Cleanup(func() { listener.Close() })
	p := &partitionProxy{address: listener.Addr().String()}
	go p.serve(listener, upstreamAddress)
	return p
}

func (p *partitionProxy) partition() { p.gate.Lock() }
func (p *partitionProxy) reconnect() { p.gate.Unlock() }

func (p *partitionProxy) serve(listener net.Listener, upstreamAddress string) {
	for {
		client, err := listener.Accept()
		if err != nil {
			return
		}
		upstream, err := net.Dial("tcp", upstreamAddress)
		if err != nil {
			client.Close()
			continue
		}
		go p.forward(client, upstream)
		go p.forward(upstream, client)
	}
}

func (p *partitionProxy) forward(to, from net.Conn) {
	defer to.Close()
	buffer := make([]byte, 32<<10)
	for {
		n, err := from.Read(buffer)
		p.gate.RLock()
		_, _ = to.Write(buffer[:n]) // If this fails, so does the other direction's read.
		p.gate.RUnlock()
		if err != nil {
			return
		}
	}
}

//go:build unix

package main

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"example.com/esla/internal/testkit"
)

// cluster is some NATS servers with JetStream.
type cluster struct {
	tb      testing.TB
	urls    string
	options []*server.Options
	nodes   []*server.Server
}

func newCluster(tb testing.TB, size int) *cluster {
	c := &cluster{tb: tb, nodes: make([]*server.Server, size)}
	var urls, routes []string
	for i := range size {
		at := freeAddress(tb)
		route := freeAddress(tb)
		options := &server.Options{ServerName: fmt.Sprint("node", i), Host: "127.0.0.1", Port: int(at.Port()), JetStream: true, StoreDir: tb.TempDir(), NoSigs: true, NoLog: true}
		if size > 1 {
			options.Cluster = server.ClusterOpts{Name: "test", Host: "127.0.0.1", Port: int(route.Port())}
		}
		c.options, urls, routes = append(c.options, options), append(urls, at.String()), append(routes, "nats://"+route.String())
	}
	c.urls = strings.Join(urls, ",")
	for i, options := range c.options {
		if size > 1 {
			options.Routes = server.RoutesFromStr(strings.Join(routes, ","))
		}
		c.start(i)
	}
	return c
}

func (c *cluster) start(i int) {
	node, err := server.NewServer(c.options[i].Clone())
	testkit.Check(c.tb, err)
	c.nodes[i] = node
	c.tb.Cleanup(func() { node.Shutdown(); node.WaitForShutdown() })
	node.Start()
	if !node.ReadyForConnections(time.Minute) {
		c.tb.Fatal("a NATS server did not start")
	}
}

func (c *cluster) stop(i int) {
	c.nodes[i].Shutdown()
	c.nodes[i].WaitForShutdown()
}

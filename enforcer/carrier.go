package enforcer

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"slices"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/control"
	"example.com/esla/enforcer/internal/dispatcher"
	"example.com/esla/enforcer/internal/proxy"
	"example.com/esla/enforcer/internal/spool"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/base/spelling"
)

// carrier is the side of a process that carries traffic. It needs no manager to start, or to go on.
type carrier struct {
	options *Options
	log     *slog.Logger
	proxy   *proxy.Proxy
	spool   *spool.Spool
	// host is nil until it has started.
	host    *dispatcher.Host
	sender  spool.Sender
	cancel  context.CancelFunc
	running sync.WaitGroup
}

func openCarrier(options *Options, log *slog.Logger) (*carrier, error) {
	samples, err := spool.Open(options.State)
	if err != nil {
		return nil, err
	}
	return &carrier{options: options, log: log, proxy: proxy.New(log), spool: samples}, nil
}

func (c *carrier) runs(name string) bool {
	return c.options.Dispatcher == "" || c.options.Dispatcher == name
}

func (c *carrier) prepare(deployment *config.Deployment) (*proxy.Change, error) {
	var names []string
	var services []*config.Service
	for _, d := range deployment.Dispatchers {
		names = append(names, d.Name)
		for i := 0; i < len(d.Services) && c.runs(d.Name); i++ {
			services = append(services, &d.Services[i])
		}
	}
	if !slices.ContainsFunc(names, c.runs) {
		return nil, fmt.Errorf("the farm has no dispatcher %q: use %s", c.options.Dispatcher, spelling.Join(names, "or"))
	}
	if err := rebind(services, c.options.Bind); err != nil {
		return nil, err
	}
	return c.proxy.Prepare(services)
}

func rebind(services []*config.Service, to netip.Addr) error {
	stated := map[uint16]netip.AddrPort{}
	for i := 0; i < len(services) && to.IsValid(); i++ {
		at := services[i].Listen
		if other, taken := stated[at.Port()]; taken && other != at {
			return fmt.Errorf("the services on %s and %s cannot both be moved to %s", other, at, to)
		}
		stated[at.Port()] = at
		services[i].Listen = netip.AddrPortFrom(to, at.Port())
	}
	return nil
}

func (c *carrier) start(link *control.Link, deployment *config.Deployment, change *proxy.Change) {
	var ctx context.Context
	ctx, c.cancel = context.WithCancel(context.Background())
	c.host = dispatcher.NewHost(ctx, link, c.spool.Switched(), c.log)
	c.sender = spool.Sender{Spool: c.spool, Deliver: link.Deliver}
	services := c.host.Load(deployment, c.runs)
	// A manager in this process answers at once, and knows which servers are on standby.
	for began := time.Now(); c.options.Dispatcher == "" && !c.host.HasLease() && time.Since(began) < wire.LeaseDuration; {
		time.Sleep(time.Millisecond)
	}
	change.Commit(services, &deployment.Admissions[0]) // every dispatcher's file has the farm's timeouts

	sampled := make(chan struct{}, 1)
	c.running.Go(func() {
		defer close(sampled)
		c.sampleEachSecond(ctx, sampled)
	})
	c.running.Go(func() {
		for range sampled {
			// A backlog goes at a pace that leaves the manager time for it.
			for more, _ := c.sender.Send(ctx); more; more, _ = c.sender.Send(ctx) { // the lease has the alarm for a manager that is away
				time.Sleep(100 * time.Millisecond)
			}
		}
	})
}

func (c *carrier) sampleEachSecond(ctx context.Context, sampled chan<- struct{}) {
	// By then each dispatcher has looked at the new second.
	const lag = 40 * time.Millisecond
	for failing := false; ; {
		select {
		case <-ctx.Done():
			return
		case <-time.After(time.Until(time.Now().Truncate(time.Second).Add(time.Second + lag))):
		}
		err := c.spool.Add(c.host.Sample(time.Now().Truncate(time.Second)))
		if err != nil && !failing {
			c.log.Error("alarm: samples cannot be written; traffic goes on, and they wait in memory", "cause", err)
		}
		failing = err != nil
		select {
		case sampled <- struct{}{}:
		default:
		}
	}
}

func (c *carrier) close() (err error) {
	if c.host != nil {
		c.cancel()
		c.running.Wait()
		c.proxy.AwaitCut()
		c.host.Flush()
		unwritten := c.spool.Add(c.host.Sample(time.Now().Truncate(time.Second).Add(time.Second)))
		ctx, stop := context.WithTimeout(context.Background(), wire.LeaseDuration)
		defer stop()
		for more := true; more; {
			more, err = c.sender.Send(ctx)
		}
		if unwritten != nil && err != nil {
			return errors.Join(fmt.Errorf("the last samples could be neither written nor sent, and are lost: %w", unwritten), c.spool.Close())
		}
	}
	return c.spool.Close() // what was not sent goes at the next start
}

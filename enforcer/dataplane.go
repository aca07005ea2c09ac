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

// dataPlane is the part of a process that carries traffic: the proxy's listeners, the dispatchers behind them, and the
// spool of samples on their way to the ledger. It starts, and keeps running, without a manager.
//
// It has no lock of its own: its fields do not change after start, and Enforcer.reloadMu serialises reloads.
type dataPlane struct {
	options *Options
	log     *slog.Logger
	proxy   *proxy.Proxy
	spool   *spool.Spool
	// host runs the dispatchers. It is nil until start is called.
	host   *dispatcher.Host
	sender spool.Sender
	// cancel stops the dispatchers and the sampling goroutines, and running waits for the latter.
	cancel  context.CancelFunc
	running sync.WaitGroup
}

func openDataPlane(options *Options, log *slog.Logger) (*dataPlane, error) {
	samples, err := spool.Open(options.State)
	if err != nil {
		return nil, err
	}
	return &dataPlane{options: options, log: log, proxy: proxy.New(log), spool: samples}, nil
}

// runsDispatcher reports whether the named dispatcher belongs in this process.
func (p *dataPlane) runsDispatcher(name string) bool {
	return p.options.Dispatcher == "" || p.options.Dispatcher == name
}

// prepare opens the new addresses of this process's services. The caller must pass the result to start or reload, or
// abandon it.
func (p *dataPlane) prepare(deployment *config.Deployment) (*proxy.Change, error) {
	var names []string
	var services []*config.Service
	for _, d := range deployment.Dispatchers {
		names = append(names, d.Name)
		if !p.runsDispatcher(d.Name) {
			continue
		}
		for i := range d.Services {
			services = append(services, &d.Services[i])
		}
	}
	if !slices.ContainsFunc(names, p.runsDispatcher) {
		choices := spelling.Join(names, "or")
		return nil, fmt.Errorf("the farm has no dispatcher %q: use %s", p.options.Dispatcher, choices)
	}
	if p.options.Bind.IsValid() {
		if err := rebind(services, p.options.Bind); err != nil {
			return nil, err
		}
	}
	return p.proxy.Prepare(services)
}

// rebind moves every service to one IP address. It fails if two different addresses have the same port.
func rebind(services []*config.Service, to netip.Addr) error {
	originals := map[uint16]netip.AddrPort{}
	for _, service := range services {
		original := service.Listen
		if other, taken := originals[original.Port()]; taken && other != original {
			return fmt.Errorf("the services on %s and %s cannot both be moved to %s", other, original, to)
		}
		originals[original.Port()] = original
		service.Listen = netip.AddrPortFrom(to, original.Port())
	}
	return nil
}

// start starts the dispatchers, serves the prepared listeners, and starts sampling.
func (p *dataPlane) start(link *control.Link, deployment *config.Deployment, listeners *proxy.Change) {
	ctx, cancel := context.WithCancel(context.Background())
	p.cancel = cancel
	p.host = dispatcher.NewHost(ctx, link, p.spool.Retained(), p.log)
	p.sender = spool.Sender{Spool: p.spool, Deliver: link.Deliver}
	services := p.host.Load(deployment, p.runsDispatcher)
	if p.options.Dispatcher == "" {
		// The manager is in this process, so it answers at once. Its plans say which servers are on standby.
		p.awaitLease()
	}
	listeners.Commit(services, farmTimeouts(deployment))

	sampled := make(chan struct{}, 1)
	p.running.Go(func() {
		defer close(sampled)
		p.sampleEachSecond(ctx, sampled)
	})
	p.running.Go(func() {
		for range sampled {
			p.sendSamples(ctx)
		}
	})
}

// reload applies a new deployment to the dispatchers, and serves the prepared listeners.
func (p *dataPlane) reload(deployment *config.Deployment, listeners *proxy.Change) {
	services := p.host.Load(deployment, p.runsDispatcher)
	listeners.Commit(services, farmTimeouts(deployment))
}

// farmTimeouts returns an admission file for the proxy to take its timeouts from. Every dispatcher's has the same.
func farmTimeouts(deployment *config.Deployment) *config.Admission { return &deployment.Admissions[0] }

// awaitLease waits until every dispatcher has a grant and its plans, for at most the duration of a lease.
func (p *dataPlane) awaitLease() {
	began := time.Now()
	for !p.host.HasLease() && time.Since(began) < wire.LeaseDuration {
		time.Sleep(time.Millisecond)
	}
}

// sampleEachSecond adds the dispatchers' samples to the spool once a second, and signals sampled, until ctx ends.
func (p *dataPlane) sampleEachSecond(ctx context.Context, sampled chan<- struct{}) {
	// This long into a second, every dispatcher has ticked in that second.
	const lag = 40 * time.Millisecond
	failing := false
	for {
		next := time.Now().Truncate(time.Second).Add(time.Second + lag)
		select {
		case <-ctx.Done():
			return
		case <-time.After(time.Until(next)):
		}
		samples, retained := p.host.Sample(time.Now().Truncate(time.Second))
		err := p.spool.Add(samples, retained)
		if err != nil && !failing {
			p.log.Error("alarm: samples cannot be written; traffic goes on, and they wait in memory", "cause", err)
		}
		failing = err != nil
		select {
		case sampled <- struct{}{}:
		default:
		}
	}
}

// sendSamples sends the spooled samples to the manager, until none are left or a delivery fails.
func (p *dataPlane) sendSamples(ctx context.Context) {
	for {
		more, _ := p.sender.Send(ctx) // An unreachable manager already raises an alarm, through the lost lease.
		if !more {
			return
		}
		time.Sleep(100 * time.Millisecond) // Pace a backlog, so that the manager has time to process it.
	}
}

// close stops the dispatchers, and saves their last samples. Unsent samples stay in the spool for the next start.
func (p *dataPlane) close() error {
	if p.host == nil {
		return p.spool.Close()
	}
	p.cancel()
	p.running.Wait()
	p.proxy.WaitClosed()
	p.host.Flush()
	samples, retained := p.host.Sample(time.Now().Truncate(time.Second).Add(time.Second))
	writeErr := p.spool.Add(samples, retained)
	sendErr := p.sendLastSamples()
	if writeErr != nil && sendErr != nil {
		lost := fmt.Errorf("the last samples could be neither written nor sent, and are lost: %w", writeErr)
		return errors.Join(lost, p.spool.Close())
	}
	return p.spool.Close()
}

// sendLastSamples is sendSamples for shutdown: it does not pause, and gives up after the duration of a lease.
func (p *dataPlane) sendLastSamples() error {
	ctx, cancel := context.WithTimeout(context.Background(), wire.LeaseDuration)
	defer cancel()
	for {
		more, err := p.sender.Send(ctx)
		if !more {
			return err
		}
	}
}

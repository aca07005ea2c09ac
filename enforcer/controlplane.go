package enforcer

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/control"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/base/database"
	"example.com/esla/internal/base/lasterr"
	"example.com/esla/internal/records/ledger"
)

// controlPlane is the part of a process that manages the farm. It owns the ledger, and takes part in the election of
// the active manager. While it is the leader it runs a leadership, and otherwise it keeps its ledger up to date as a
// standby. No request ever waits for it.
type controlPlane struct {
	options *Options
	log     *slog.Logger
	link    *control.Link
	// cancel stops the goroutine that leads or stands by, and running waits for it.
	cancel  context.CancelFunc
	running sync.WaitGroup

	// mu serialises reloads with the start and the end of a leadership. It guards deployment, and is held to set ledger
	// and leadership. It is taken after Enforcer.reloadMu, and before the recorder's, manager's and ledger's locks.
	mu         sync.Mutex
	deployment *config.Deployment
	// ledger is nil while the disk is too full to open it. Once set, it never changes.
	ledger *ledger.Ledger
	// leadership is nil unless this process is the active manager.
	leadership atomic.Pointer[leadership]

	// While the process is not the active manager, failure holds any error that prevents that, and otherLeader names
	// the active manager if it is known.
	failure     lasterr.Value
	otherLeader atomic.Pointer[string]
	// flushErr is the error of the last write to the ledger at shutdown. Read it only after running.Wait.
	flushErr error
}

// openControlPlane opens the ledger. A full disk is not an error: the ledger is opened later, once there is room.
func openControlPlane(options *Options, log *slog.Logger) (*controlPlane, error) {
	c := &controlPlane{options: options, log: log}
	if err := c.ensureLedger(); err != nil && !database.IsDiskFault(err) {
		return nil, err
	}
	return c, nil
}

// ensureLedger opens the ledger unless it is open. Once the control plane has started, the caller must hold mu.
func (c *controlPlane) ensureLedger() (err error) {
	if c.ledger == nil {
		c.ledger, err = ledger.Create(c.options.State)
	}
	return err
}

// start starts the control plane in the background. With an embedded NATS server there can be no other manager, so
// the process becomes the leader before start returns, unless the disk is full.
func (c *controlPlane) start(link *control.Link, deployment *config.Deployment) error {
	ctx, cancel := context.WithCancel(context.Background())
	c.cancel = cancel
	c.link = link
	c.deployment = deployment
	// Check the mail settings now, so that a standby does not first find them invalid at a failover.
	if _, err := c.newMailSender(deployment); err != nil {
		return err
	}
	if c.options.Network.URLs == "" {
		if err := c.startLeadership(); err != nil && !database.IsDiskFault(err) {
			return err
		}
		c.running.Go(func() { c.retry(ctx, c.leadAlone) })
		return nil
	}
	hostname, _ := os.Hostname()
	stateFolder, _ := filepath.Abs(c.options.State)
	lease := control.NewLeaderLease(hostname + ":" + stateFolder)
	campaign := func(ctx context.Context) error { return c.campaign(ctx, lease) }
	c.running.Go(func() { c.retry(ctx, campaign) })
	return nil
}

// retry calls attempt until ctx ends, and logs each new error. An attempt must return an error unless ctx has ended.
func (c *controlPlane) retry(ctx context.Context, attempt func(context.Context) error) {
	for {
		err := attempt(ctx)
		if ctx.Err() != nil {
			return
		}
		changed := c.failure.SetIfChanged(err)
		if changed {
			c.log.Error("alarm: this manager cannot be active, and keeps trying", "cause", err)
		}
		waitOneHeartbeat(ctx)
	}
}

func waitOneHeartbeat(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(wire.Heartbeat):
	}
}

// leadAlone is the active manager, without an election, until ctx ends.
func (c *controlPlane) leadAlone(ctx context.Context) error {
	if c.leadership.Load() == nil {
		if err := c.startLeadership(); err != nil {
			return err
		}
	}
	<-ctx.Done()
	c.flushErr = c.finishLeadership()
	return nil
}

// campaign stands by until this manager acquires the lease, and then leads for as long as it can.
func (c *controlPlane) campaign(ctx context.Context, lease *control.LeaderLease) error {
	c.mu.Lock()
	err := c.ensureLedger()
	c.mu.Unlock()
	if err != nil {
		return err
	}
	if err := c.link.Failure(); err != nil {
		return err
	}
	journal, err := c.link.Join(ctx, lease)
	if err != nil {
		return err
	}
	if err := c.standBy(ctx, lease, journal); err != nil {
		return err
	}
	c.otherLeader.Store(nil)
	return c.lead(ctx, lease, journal)
}

// standBy applies the journal to the ledger and tries for the lease, once a heartbeat. It returns nil once this
// manager has the lease.
func (c *controlPlane) standBy(ctx context.Context, lease *control.LeaderLease, journal *control.Journal) error {
	for {
		if err := c.catchUp(ctx, journal); err != nil {
			return err
		}
		acquired, err := lease.Acquire(ctx)
		if err != nil {
			return err
		}
		if acquired {
			return nil
		}
		c.failure.Set(nil)
		previous := c.otherLeader.Swap(new(lease.Holder))
		if previous == nil || *previous != lease.Holder {
			c.log.Info("standing by", "active", lease.Holder)
		}
		waitOneHeartbeat(ctx)
	}
}

// catchUp applies the journal's entries that the ledger does not have yet.
func (c *controlPlane) catchUp(ctx context.Context, journal *control.Journal) error {
	var position string
	if err := c.ledger.Read(func(v ledger.View) { position = v.Position() }); err != nil {
		return err
	}
	return journal.Read(ctx, position, c.ledger.Apply)
}

// lead is the active manager until ctx ends, the lease is lost, or the ledger halts. It then releases the lease.
func (c *controlPlane) lead(ctx context.Context, lease *control.LeaderLease, journal *control.Journal) error {
	// The lease must be renewed until the last records are written, which is after ctx ends, so it has its own context.
	leaseCtx, endLease := context.WithCancelCause(context.Background())
	var renewing sync.WaitGroup
	renewing.Go(func() { endLease(lease.Renew(leaseCtx)) })
	defer func() {
		endLease(nil)
		renewing.Wait()
		lease.Release()
	}()

	if err := c.catchUp(ctx, journal); err != nil {
		return err
	}
	c.ledger.Replicate(journal.Append)
	if err := c.startLeadership(); err != nil {
		return err
	}
	c.log.Info("active")
	for {
		select {
		case <-ctx.Done():
			c.flushErr = c.finishLeadership()
			return nil
		case <-leaseCtx.Done():
			c.abortLeadership()
			return context.Cause(leaseCtx)
		case <-time.After(wire.Heartbeat / 5):
			if err := c.ledger.Halted(); err != nil {
				c.abortLeadership()
				return err
			}
		}
	}
}

// close ends any leadership, and closes the ledger.
func (c *controlPlane) close() (err error) {
	if c.cancel != nil {
		c.cancel()
		c.running.Wait()
	}
	if c.flushErr != nil {
		err = fmt.Errorf("the last records could not be written to the ledger: %w", c.flushErr)
	}
	if c.ledger == nil {
		return err
	}
	return errors.Join(err, c.ledger.Close())
}

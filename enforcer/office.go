package enforcer

import (
	"cmp"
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

// office is the side of a process that manages the farm, or stands by to. No request waits for any of it.
type office struct {
	options *Options
	log     *slog.Logger
	link    *control.Link
	cancel  context.CancelFunc
	running sync.WaitGroup

	// mu orders reloads and the starts of terms.
	mu         sync.Mutex
	deployment *config.Deployment
	// ledger is nil while the disk is too full to open it.
	ledger *ledger.Ledger
	// term is nil unless it is the active manager. Then trouble says why it could not be, and active who is.
	term    atomic.Pointer[term]
	trouble lasterr.Value
	active  atomic.Pointer[string]
	// lost is what the last term could not write.
	lost error
}

func openOffice(options *Options, log *slog.Logger) (*office, error) {
	o := &office{options: options, log: log}
	if err := o.openLedger(); err != nil && !database.IsDiskFault(err) {
		return nil, err
	}
	return o, nil
}

func (o *office) openLedger() (err error) {
	if o.ledger == nil {
		o.ledger, err = ledger.Create(o.options.State)
	}
	return err
}

// start begins a term at once, if there can be no other manager and the disk allows.
func (o *office) start(link *control.Link, deployment *config.Deployment) error {
	var ctx context.Context
	ctx, o.cancel = context.WithCancel(context.Background())
	o.link = link
	o.deployment = deployment
	if _, err := o.newCourier(deployment); err != nil {
		return err
	}
	attempt := o.holdAlone
	if o.options.Network.URLs != "" {
		host, _ := os.Hostname()
		state, _ := filepath.Abs(o.options.State)
		seat := control.NewLeaderLease(host + ":" + state)
		attempt = func(ctx context.Context) error { return o.standBy(ctx, seat) }
	} else if err := o.begin(); err != nil && !database.IsDiskFault(err) {
		return err
	}
	o.running.Go(func() {
		for err := attempt(ctx); ctx.Err() == nil; err = attempt(ctx) {
			if o.trouble.SetIfChanged(err) {
				o.log.Error("alarm: this manager cannot be active, and keeps trying", "cause", err)
			}
			pause(ctx)
		}
	})
	return nil
}

func pause(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(wire.Heartbeat):
	}
}

func (o *office) holdAlone(ctx context.Context) error {
	if o.term.Load() == nil {
		if err := o.begin(); err != nil {
			return err
		}
	}
	<-ctx.Done()
	o.lost = o.end(true)
	return nil
}

// standBy keeps the ledger up with the journal until the seat is this manager's, and then holds it for as long as it can.
func (o *office) standBy(ctx context.Context, seat *control.LeaderLease) error {
	o.mu.Lock()
	err := cmp.Or(o.openLedger(), o.link.Failure())
	o.mu.Unlock()
	if err != nil {
		return err
	}
	journal, err := o.link.Join(ctx, seat)
	for taken := false; err == nil && !taken; {
		err = o.catchUp(ctx, journal)
		if err == nil {
			taken, err = seat.Acquire(ctx)
		}
		if err == nil && !taken {
			o.trouble.Set(nil)
			if before := o.active.Swap(new(seat.Holder)); before == nil || *before != seat.Holder {
				o.log.Info("standing by", "active", seat.Holder)
			}
			pause(ctx)
		}
	}
	if err != nil {
		return err
	}
	o.active.Store(nil)
	return o.hold(ctx, seat, journal)
}

func (o *office) catchUp(ctx context.Context, journal *control.Journal) error {
	var position string
	if err := o.ledger.Read(func(v ledger.View) { position = v.Position() }); err != nil {
		return err
	}
	return journal.Read(ctx, position, o.ledger.Apply)
}

func (o *office) hold(ctx context.Context, seat *control.LeaderLease, journal *control.Journal) (err error) {
	// The seat is kept until the last records are written, which is after ctx has ended.
	held, lose := context.WithCancelCause(context.Background())
	var keeping sync.WaitGroup
	keeping.Go(func() { lose(seat.Renew(held)) })
	defer seat.Release()
	defer keeping.Wait()
	defer lose(nil)
	err = o.catchUp(ctx, journal)
	if err == nil {
		o.ledger.Replicate(journal.Append)
		err = o.begin()
	}
	if err != nil {
		return err
	}
	o.log.Info("active")
	for err == nil {
		select {
		case <-ctx.Done():
			o.lost = o.end(true)
			return nil
		case <-held.Done():
			err = context.Cause(held)
		case <-time.After(wire.Heartbeat / 5):
			err = o.ledger.Halted()
		}
	}
	return errors.Join(err, o.end(false))
}

func (o *office) close() error {
	if o.cancel != nil {
		o.cancel()
		o.running.Wait()
	}
	if o.lost != nil {
		o.lost = fmt.Errorf("the last records could not be written to the ledger: %w", o.lost)
	}
	if o.ledger == nil {
		return o.lost
	}
	return errors.Join(o.lost, o.ledger.Close())
}

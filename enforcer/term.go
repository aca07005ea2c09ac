package enforcer

import (
	"context"
	"fmt"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/mail"
	"example.com/esla/enforcer/internal/manager"
	"example.com/esla/enforcer/internal/recorder"
)

// term is one time as the active manager. It starts from the ledger alone.
type term struct {
	manager *manager.Manager
	steward *recorder.Recorder
	courier *mail.Sender
	cancel  context.CancelFunc
	running sync.WaitGroup
}

func (o *office) newCourier(deployment *config.Deployment) (*mail.Sender, error) {
	return mail.NewSender(deployment.Reports.Mail, o.ledger, o.options.State, o.log)
}

func (o *office) begin() (err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if err := o.openLedger(); err != nil {
		return err
	}
	t := &term{manager: manager.New(o.deployment, o.link, o.log)}
	t.courier, err = o.newCourier(o.deployment)
	if err != nil {
		return err
	}
	setup := recorder.Setup{Ledger: o.ledger, Site: o.options.Site, SetOverrides: t.manager.SetOverrides, Log: o.log}
	t.steward, err = recorder.New(setup, o.deployment, time.Now())
	if err != nil {
		return fmt.Errorf("the ledger in %s: %w", o.options.State, err)
	}
	var ctx context.Context
	ctx, t.cancel = context.WithCancel(context.Background())
	if err := o.link.SubscribeManager(ctx, t.manager.HandleReport, t.manager.HandlePoolReport, t.steward.Deliver); err != nil {
		t.cancel()
		return err
	}
	for _, run := range []func(context.Context){t.manager.Run, t.steward.Run, t.courier.Run} {
		t.running.Go(func() { run(ctx) })
	}
	o.term.Store(t)
	o.trouble.Set(nil)
	return nil
}

// end writes what is left, if the ledger is still this manager's. If not, the dispatchers have it all for the next.
func (o *office) end(write bool) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	t := o.term.Swap(nil)
	t.cancel()
	t.running.Wait()
	if !write {
		return nil
	}
	t.steward.Tick(time.Now())
	return t.steward.Flush()
}

func (o *office) reload(deployment *config.Deployment) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	courier, err := o.newCourier(deployment)
	if err != nil {
		return err
	}
	if t := o.term.Load(); t != nil {
		if err := t.steward.Reload(deployment); err != nil {
			return fmt.Errorf("the ledger cannot take the new terms: %w", err)
		}
		t.manager.Reload(deployment)
		t.courier.UseServerOf(courier)
	}
	o.deployment = deployment
	return nil
}

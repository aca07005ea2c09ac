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

// leadership holds what runs only while the process is the active manager. Each time the process becomes the leader,
// it builds a new leadership from the ledger alone. Its fields do not change once it has started.
type leadership struct {
	manager    *manager.Manager
	recorder   *recorder.Recorder
	mailSender *mail.Sender
	// cancel ends the subscriptions and stops the three goroutines, and running waits for those.
	cancel  context.CancelFunc
	running sync.WaitGroup
}

func (l *leadership) stop() {
	l.cancel()
	l.running.Wait()
}

func (c *controlPlane) newMailSender(deployment *config.Deployment) (*mail.Sender, error) {
	return mail.NewSender(deployment.Reports.Mail, c.ledger, c.options.State, c.log)
}

// startLeadership makes the process the active manager.
func (c *controlPlane) startLeadership() (err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := c.ensureLedger(); err != nil {
		return err
	}
	l := &leadership{manager: manager.New(c.deployment, c.link, c.log)}
	l.mailSender, err = c.newMailSender(c.deployment)
	if err != nil {
		return err
	}
	setup := recorder.Setup{Ledger: c.ledger, Site: c.options.Site, SetOverrides: l.manager.SetOverrides, Log: c.log}
	l.recorder, err = recorder.New(setup, c.deployment, time.Now())
	if err != nil {
		return fmt.Errorf("the ledger in %s: %w", c.options.State, err)
	}
	ctx, cancel := context.WithCancel(context.Background())
	l.cancel = cancel
	err = c.link.SubscribeManager(ctx, l.manager.HandleReport, l.manager.HandlePoolReport, l.recorder.Deliver)
	if err != nil {
		cancel()
		return err
	}
	l.running.Go(func() { l.manager.Run(ctx) })
	l.running.Go(func() { l.recorder.Run(ctx) })
	l.running.Go(func() { l.mailSender.Run(ctx) })
	c.leadership.Store(l)
	c.failure.Set(nil)
	return nil
}

// finishLeadership ends the leadership at shutdown, and writes its last records to the ledger.
func (c *controlPlane) finishLeadership() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	l := c.leadership.Swap(nil)
	l.stop()
	l.recorder.Tick(time.Now())
	return l.recorder.Flush()
}

// abortLeadership ends the leadership without a last write, because this manager may no longer write to the ledger.
// The dispatchers' spools still have every unwritten sample, for the next leader.
func (c *controlPlane) abortLeadership() {
	c.mu.Lock()
	defer c.mu.Unlock()
	l := c.leadership.Swap(nil)
	l.stop()
}

// reload applies a new deployment to the current leadership, if there is one, and keeps it for later ones.
func (c *controlPlane) reload(deployment *config.Deployment) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	mailSender, err := c.newMailSender(deployment)
	if err != nil {
		return err
	}
	if l := c.leadership.Load(); l != nil {
		if err := l.recorder.Reload(deployment); err != nil {
			return fmt.Errorf("the ledger cannot take the new terms: %w", err)
		}
		l.manager.Reload(deployment)
		l.mailSender.UseServerOf(mailSender)
	}
	c.deployment = deployment
	return nil
}

//go:build unix

package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/testkit"
)

// testProcess is a manager or a dispatcher of a testFarm. It can be killed and started again with its state.
type testProcess struct {
	tb    testing.TB
	state string
	args  []string
	cmd   *exec.Cmd
}

// start starts a process with a new state folder.
func (f *testFarm) start(command string, args ...string) *testProcess {
	return f.startWithState(f.tb.TempDir(), command, args...)
}

// startWithState starts a process, which is killed when the test ends. A failed test shows the process's log.
func (f *testFarm) startWithState(state, command string, args ...string) *testProcess {
	p := &testProcess{tb: f.tb, state: state}
	p.args = append([]string{command, f.generated, "--state", p.state, "--admin", "127.0.0.1:0"}, args...)
	f.processes = append(f.processes, p)
	f.tb.Cleanup(func() {
		p.kill()
		if f.tb.Failed() {
			log, _ := os.ReadFile(filepath.Join(p.state, "log"))
			f.tb.Logf("%s\n%s", p.args, log)
		}
	})
	p.start()
	return p
}

// startManager starts one manager with an embedded NATS server, and returns that server's address too.
func (f *testFarm) startManager() (manager *testProcess, natsAddress string) {
	natsAddress = testkit.FreeAddress(f.tb).String()
	return f.start("manager", "--listen", natsAddress), natsAddress
}

// startManagerPair starts two managers on a NATS cluster, and waits until the second stands by for the first.
func (f *testFarm) startManagerPair(c *natsCluster) (leader, standby *testProcess) {
	leader = f.start("manager", "--nats", c.urls)
	leader.waitFor("the first manager led", func(s admin.Status) bool { return s.Role == admin.ActiveManager })
	standby = f.start("manager", "--nats", c.urls)
	standby.waitFor("the second manager stood by", follows(leader))
	return leader, standby
}

// startDispatchers starts both dispatchers on the same NATS servers.
func (f *testFarm) startDispatchers(natsURLs string) [2]*testProcess {
	return [2]*testProcess{f.startDispatcher(0, natsURLs), f.startDispatcher(1, natsURLs)}
}

func (f *testFarm) startDispatcher(index int, natsURLs string) *testProcess {
	return f.start("dispatcher", "--name", dispatcherNames[index], "--nats", natsURLs)
}

// start starts the process, and waits until its admin API answers.
func (p *testProcess) start() {
	log, err := os.OpenFile(filepath.Join(p.state, "log"), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	testkit.Check(p.tb, err)
	defer log.Close()
	p.cmd = exec.Command("esla", p.args...)
	p.cmd.Stderr = log
	testkit.Check(p.tb, p.cmd.Start())
	p.waitFor("the process started", func(s admin.Status) bool { return s.Role != "" })
}

func (p *testProcess) running() bool { return p.cmd.ProcessState == nil }

func (p *testProcess) signal(signal os.Signal) { testkit.Check(p.tb, p.cmd.Process.Signal(signal)) }

func (p *testProcess) kill() {
	if p.running() {
		_ = p.cmd.Process.Kill()
		_ = p.cmd.Wait()
	}
}

// stop shuts the process down gracefully, and checks that it exits with status 0.
func (p *testProcess) stop() {
	p.signal(syscall.SIGTERM)
	testkit.Check(p.tb, p.cmd.Wait())
}

// status returns the process's status, or the zero Status if the process does not answer.
func (p *testProcess) status() admin.Status {
	client, err := admin.NewClient(p.state, "")
	if err != nil {
		return admin.Status{}
	}
	status, _ := client.Status(context.Background())
	return status
}

// waitFor waits until the process's status meets a condition.
func (p *testProcess) waitFor(what string, condition func(admin.Status) bool) {
	p.tb.Helper()
	testkit.Eventually(p.tb, what, func() bool { return condition(p.status()) })
}

// allLeased reports whether every dispatcher in a status holds a lease from the manager.
func allLeased(s admin.Status) bool {
	unleased := func(d admin.Dispatcher) bool { return !d.Leased }
	return len(s.Dispatchers) > 0 && !slices.ContainsFunc(s.Dispatchers, unleased)
}

// inFallback reports whether some dispatcher in a status has no lease.
func inFallback(s admin.Status) bool { return len(s.Dispatchers) > 0 && !allLeased(s) }

// follows returns the condition that a manager sees another manager as the leader.
func follows(leader *testProcess) func(admin.Status) bool {
	return func(s admin.Status) bool { return strings.HasSuffix(s.Active, leader.state) }
}

// runAdminCommand runs esla status or esla reload against the process, and returns all that it printed.
func (p *testProcess) runAdminCommand(command string) (string, error) {
	text, err := exec.Command("esla", command, "--state", p.state).CombinedOutput()
	return strings.TrimSpace(string(text)), err
}

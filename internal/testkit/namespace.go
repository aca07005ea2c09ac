package testkit

import (
	"bytes"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// InNetworkNamespace reports whether the test is running in its own network namespace, where the loopback device has
// Ethernet's MTU. If not, it runs the test again in a new namespace, reports any failure of that run, and
// returns false. The caller should then return.
func InNetworkNamespace(tb testing.TB) bool {
	tb.Helper()
	const marker = "ESLA_TEST_OWN_NETWORK"
	if os.Getenv(marker) != "" {
		Run(tb, "ip", "link", "set", "lo", "up", "mtu", "1500")
		return true
	}
	unshareFlags := []string{"--net"}
	if os.Getuid() != 0 {
		unshareFlags = append(unshareFlags, "--map-root-user")
	}
	probe := exec.Command(Program(tb, "unshare"), append(unshareFlags, "true")...)
	if err := probe.Run(); err != nil && !inCI() {
		tb.Skip("this user cannot make a network namespace")
	}
	pattern := "^" + strings.ReplaceAll(tb.Name(), "/", "$/^") + "$"
	args := []string{os.Args[0], "-test.run", pattern}
	_, isBenchmark := tb.(*testing.B)
	if isBenchmark {
		args = []string{os.Args[0], "-test.run", "^$", "-test.bench", pattern, "-test.benchtime", "1x"}
	}
	command := exec.Command("unshare", append(unshareFlags, args...)...)
	command.Env = append(os.Environ(), marker+"=1")
	output, err := command.CombinedOutput()
	if err != nil {
		tb.Fatalf("%v\n%s", err, output)
	}
	if isBenchmark {
		fmt.Printf("%s", output) // a benchmark's log is truncated at ten lines
		tb.SkipNow()
	}
	return false
}

// Run runs an external program to completion, and returns its combined output. It fails the test if the program fails.
func Run(tb testing.TB, program string, args ...string) string {
	tb.Helper()
	output, err := exec.Command(Program(tb, program), args...).CombinedOutput()
	if err != nil {
		tb.Fatalf("%s %q: %v\n%s", program, args, err, output)
	}
	return string(output)
}

// Serve runs starts an external server, which runs until the test ends. It returns once the server accepts connections.
func Serve(tb testing.TB, address netip.AddrPort, program string, args ...string) *os.Process {
	tb.Helper()
	var output bytes.Buffer
	command := exec.Command(Program(tb, program), args...)
	command.Stdout = &output
	command.Stderr = &output
	Check(tb, command.Start())
	stop := sync.OnceFunc(func() {
		_ = command.Process.Signal(syscall.SIGTERM) // the server may already have exited
		_ = command.Wait()
	})
	tb.Cleanup(stop)
	for start := time.Now(); time.Since(start) < 20*time.Second; time.Sleep(10 * time.Millisecond) {
		if conn, err := net.Dial("tcp", address.String()); err == nil {
			conn.Close()
			return command.Process
		}
	}
	stop()
	tb.Fatalf("%s does not listen at %s:\n%s", program, address, &output)
	return nil
}

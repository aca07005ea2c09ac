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

// OwnNetwork reports whether the test is in a network namespace of its own, with
// a loopback device of Ethernet's size. If it is not, it runs the test again in
// one, passes on the outcome, and gives false.
func OwnNetwork(tb testing.TB) bool {
	tb.Helper()
	const marker = "ESLA_TEST_OWN_NETWORK"
	if os.Getenv(marker) != "" {
		Run(tb, "ip", "link", "set", "lo", "up", "mtu", "1500")
		return true
	}
	unshare := []string{"--net"}
	if os.Getuid() != 0 {
		unshare = append(unshare, "--map-root-user")
	}
	if exec.Command(Program(tb, "unshare"), append(unshare, "true")...).Run() != nil && os.Getenv("CI") != "true" {
		tb.Skip("this user cannot make a network namespace")
	}
	name := "^" + strings.ReplaceAll(tb.Name(), "/", "$/^") + "$"
	args := []string{os.Args[0], "-test.run", name}
	_, isBenchmark := tb.(*testing.B)
	if isBenchmark {
		args = []string{os.Args[0], "-test.run", "^$", "-test.bench", name, "-test.benchtime", "1x"}
	}
	command := exec.Command("unshare", append(unshare, args...)...)
	command.Env = append(os.Environ(), marker+"=1")
	output, err := command.CombinedOutput()
	if err != nil {
		tb.Fatalf("%v\n%s", err, output)
	}
	if isBenchmark {
		fmt.Printf("%s", output) // a benchmark's log is cut at ten lines
		tb.SkipNow()
	}
	return false
}

// Run runs an outside program to its end, and gives its output.
func Run(tb testing.TB, program string, args ...string) string {
	tb.Helper()
	output, err := exec.Command(Program(tb, program), args...).CombinedOutput()
	if err != nil {
		tb.Fatalf("%s %q: %v\n%s", program, args, err, output)
	}
	return string(output)
}

// Serve runs an outside server until the test ends, and waits until it listens at an address.
func Serve(tb testing.TB, address netip.AddrPort, program string, args ...string) *os.Process {
	tb.Helper()
	var output bytes.Buffer
	command := exec.Command(Program(tb, program), args...)
	command.Stdout = &output
	command.Stderr = &output
	Check(tb, command.Start())
	stop := sync.OnceFunc(func() {
		_ = command.Process.Signal(syscall.SIGTERM) // it may have ended by itself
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

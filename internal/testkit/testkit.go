// Package testkit has the helpers that the tests of several packages share: shorthand for XML documents, TLS
// certificates and backends, an SMTP server, bandwidth meters, and ways to run external programs.
package testkit

import (
	"flag"
	"os"
	"os/exec"
	"testing"
	"time"
)

// SeededMain runs a package's tests with a fixed seed for its property tests.
// Flags still override it: -rapid.seed=0 picks a random seed.
func SeededMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "20000316", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

// Program returns the path of an external program. If the program is not installed, it skips the test, except in CI,
// where a skip would hide the missing program.
func Program(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil && inCI() {
		tb.Fatalf("%s is not installed, and CI must not skip this test", name)
	}
	if err != nil {
		tb.Skipf("%s is not installed", name)
	}
	return path
}

func inCI() bool { return os.Getenv("CI") == "true" }

// Check ends the test if a step of its setup failed.
func Check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// Eventually polls until a condition is true. Its timeout of a minute only keeps a broken test from hanging.
func Eventually(tb testing.TB, what string, condition func() bool) {
	tb.Helper()
	deadline := time.Now().Add(time.Minute)
	for !condition() {
		if time.Now().After(deadline) {
			tb.Fatal("timed out waiting until " + what)
		}
		time.Sleep(20 * time.Millisecond)
	}
}

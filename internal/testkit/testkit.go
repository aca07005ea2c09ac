// Package testkit holds what the tests of several packages need.
package testkit

import (
	"flag"
	"os"
	"os/exec"
	"testing"
	"time"
)

// SeededMain runs a package's tests with a fixed seed for its property tests.
// Flags still override it: -rapid.seed=0 draws a fresh one.
func SeededMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "20000316", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

// Program finds an outside program. Without it the test is skipped, except in
// CI, where a skip would hide a missing install.
func Program(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil && os.Getenv("CI") == "true" {
		tb.Fatalf("%s is not installed, and CI must not skip this test", name)
	}
	if err != nil {
		tb.Skipf("%s is not installed", name)
	}
	return path
}

// Eventually waits for something. Its limit only keeps a broken test from hanging.
func Eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatal("it never came about that " + what)
		}
	}
}

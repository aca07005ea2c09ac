package main

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"example.com/esla/internal/testkit"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"esla": main}) }

// TestScripts runs each file in testdata/script: commands, their input and
// their expected output together. XML files there may use testkit.Expand's
// shorthands, and "status N ARGS" runs esla and checks its exit status.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:   filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error { return expandDocuments(env.WorkDir) },
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": scriptStatus,
			"expand": scriptExpand,
		},
	})
}

// expandDocuments applies testkit.Expand to every XML file below a folder.
func expandDocuments(folder string) error {
	return filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".xml") {
			return err
		}
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		return os.WriteFile(path, []byte(testkit.Expand(string(text))), 0o644)
	})
}

// scriptExpand is the script command "expand FILE", which substitutes the script's variables in a file.
func scriptExpand(script *testscript.TestScript, _ bool, args []string) {
	text := os.Expand(script.ReadFile(args[0]), script.Getenv)
	script.Check(os.WriteFile(script.MkAbs(args[0]), []byte(text), 0o644))
}

// scriptStatus is the script command "status N ARGS".
func scriptStatus(script *testscript.TestScript, _ bool, args []string) {
	got := 0
	err := script.Exec("esla", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		script.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		script.Fatalf("the exit status is %d, want %s", got, args[0])
	}
}

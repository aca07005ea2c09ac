package main

import (
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/testkit"
)

var (
	// consoleBlock matches a transcript in a page: lines that start with "$ " are commands, and the rest is output.
	consoleBlock = regexp.MustCompile("(?s)```console\n(.*?)```")
	// consoleStep matches one command of a transcript. Its groups are the command line and the output shown for it.
	consoleStep = regexp.MustCompile(`(?m)^\$ (.*)\n((?:(?:[^$\n].*)?\n)*)`)
	// shellWord matches one argument of a command line, which may be in single quotes.
	shellWord = regexp.MustCompile(`'[^']*'|\S+`)
)

// varyingOutput lists what differs between two runs of a live process, with the text that the manual shows for each.
// The generation is a digest of the documents, which hold ports that the test picks.
var varyingOutput = map[*regexp.Regexp]string{
	regexp.MustCompile(`\b[0-9a-f]{16}\b`):          "11cb755c202ab4d3",
	regexp.MustCompile(` for [^,]*, at generation`): " for 2 s, at generation",
	regexp.MustCompile(`first on .* UTC`):           "first on Mon 2027-03-01 09:00 UTC",
}

// maskVaryingOutput replaces what varies in a live process's output by the text that the manual shows.
func maskVaryingOutput(output string) string {
	for pattern, example := range varyingOutput {
		output = pattern.ReplaceAllString(output, example)
	}
	return output
}

// TestManualShowsWhatCommandsPrint runs the commands of each page in order, in a folder of the page's own.
func TestManualShowsWhatCommandsPrint(t *testing.T) {
	pages := slices.DeleteFunc(writtenPages(t), func(page string) bool {
		return !consoleBlock.MatchString(readText(t, page))
	})
	if len(pages) == 0 {
		t.Fatal("no page has a console block")
	}
	for _, page := range pages {
		text := readText(t, page)
		t.Run(filepath.Base(page), func(t *testing.T) {
			shell := newPageShell(t)
			comparePage(t, page, consoleBlock.ReplaceAllStringFunc(text, shell.runBlock))
		})
	}
}

// pageShell runs the commands of one page, as a shell at the root of a fresh clone would. It knows esla, with or
// without a final "&", and also "cat FILE" and "cp -r FROM TO".
//
// The ports that the manual names may be in use on this machine. So pageShell replaces each with a free port in the
// commands and in samples/tutorial, and puts the manual's ports back in the output.
type pageShell struct {
	t      *testing.T
	folder string

	toFreePorts   *strings.Replacer
	toManualPorts *strings.Replacer
}

// newPageShell copies the samples to a new folder, and starts the backend that samples/tutorial names.
func newPageShell(t *testing.T) *pageShell {
	s := &pageShell{t: t, folder: t.TempDir()}
	backend := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(backend.Close)
	freePorts := map[string]int{"18080": backend.Listener.Addr().(*net.TCPAddr).Port}
	for _, port := range []string{"18201", "9464", "9465", "4222"} { // the service, two admin servers, and NATS
		freePorts[port] = int(testkit.FreeAddress(t).Port())
	}
	var toFree, toManual []string
	for port, freePort := range freePorts {
		free := strconv.Itoa(freePort)
		toFree = append(toFree, port, free)
		toManual = append(toManual, ":"+free, ":"+port)
	}
	s.toFreePorts = strings.NewReplacer(toFree...)
	s.toManualPorts = strings.NewReplacer(toManual...)

	testkit.Check(t, os.CopyFS(s.path("samples"), os.DirFS(filepath.Join(repository, "samples"))))
	for _, original := range filesMatching(t, "samples/tutorial/*.xml") {
		document := s.toFreePorts.Replace(readText(t, original))
		testkit.Check(t, os.WriteFile(s.path("samples/tutorial/"+filepath.Base(original)), []byte(document), 0o644))
	}
	return s
}

func (s *pageShell) path(name string) string { return filepath.Join(s.folder, name) }

// runBlock runs the commands of a console block, and returns the block with their real output.
func (s *pageShell) runBlock(block string) string {
	transcript := consoleBlock.FindStringSubmatch(block)[1]
	if !strings.HasPrefix(transcript, "$ ") {
		s.t.Fatalf("a console block must start with a command:\n%s", block)
	}
	var result strings.Builder
	for _, step := range consoleStep.FindAllStringSubmatch(transcript, -1) {
		line := step[1]
		shown := step[2]
		result.WriteString("$ " + line + "\n" + s.runLine(line, shown))
	}
	return "```console\n" + result.String() + "```"
}

// runLine runs one command line and returns its output. shown is the output that the page has for it.
func (s *pageShell) runLine(line, shown string) string {
	var words []string
	for _, word := range shellWord.FindAllString(s.toFreePorts.Replace(line), -1) {
		words = append(words, strings.Trim(word, "'"))
	}
	program := words[0]
	args := words[1:]
	switch {
	case program == "cat" && len(args) == 1:
		return s.toManualPorts.Replace(readText(s.t, s.path(args[0])))
	case program == "cp" && len(args) == 3 && args[0] == "-r":
		testkit.Check(s.t, os.CopyFS(s.path(args[2]), os.DirFS(s.path(args[1]))))
		return ""
	case program != "esla" || len(args) == 0:
		s.t.Fatalf("the test cannot run %q: put it in an sh block", line)
	case args[len(args)-1] == "&":
		return s.startEsla(args[:len(args)-1])
	case args[0] == "status":
		return s.awaitStatus(args, shown)
	case slices.Contains(args, marchState):
		writeMarchLedger(s.t, s.path(marchState))
	}
	return s.runEsla(args)
}

// runEsla runs esla to its end, and returns what it wrote to standard output and standard error.
func (s *pageShell) runEsla(args []string) string {
	command := exec.Command("esla", args...)
	command.Dir = s.folder
	output, err := command.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); !exited { // some examples show a failure
		testkit.Check(s.t, err)
	}
	return s.toManualPorts.Replace(string(output))
}

// startEsla starts a process that runs until the test ends. It returns what the process has written to standard
// output by the time that it logs that it is ready.
func (s *pageShell) startEsla(args []string) string {
	logs := s.t.TempDir()
	stdout, err := os.Create(filepath.Join(logs, "stdout"))
	testkit.Check(s.t, err)
	defer stdout.Close()
	stderr, err := os.Create(filepath.Join(logs, "stderr"))
	testkit.Check(s.t, err)
	defer stderr.Close()

	command := exec.CommandContext(s.t.Context(), "esla", args...)
	command.Dir = s.folder
	command.Stdout = stdout
	command.Stderr = stderr
	testkit.Check(s.t, command.Start())
	exited := make(chan struct{})
	go func() {
		_ = command.Wait() // the end of the test kills it
		close(exited)
	}()
	s.t.Cleanup(func() { <-exited })

	testkit.Eventually(s.t, "esla "+args[0]+" was ready", func() bool {
		select {
		case <-exited:
			s.t.Fatalf("esla %s has exited:\n%s", args[0], readText(s.t, stderr.Name()))
		default:
		}
		return strings.Contains(readText(s.t, stderr.Name()), "msg=ready")
	})
	return maskVaryingOutput(s.toManualPorts.Replace(readText(s.t, stdout.Name())))
}

// awaitStatus runs esla status until it prints what the page shows, because a new process takes a moment to get its
// lease and its plan. After a timeout it returns the last output.
func (s *pageShell) awaitStatus(args []string, shown string) string {
	timeout := time.Minute
	if *updateManual {
		timeout = 10 * time.Second
	}
	deadline := time.Now().Add(timeout)
	for {
		output := maskVaryingOutput(s.runEsla(args))
		if output == shown || time.Now().After(deadline) {
			return output
		}
		time.Sleep(100 * time.Millisecond)
	}
}

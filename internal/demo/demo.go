// Package demo runs the built-in sample site from start to finish: it validates the contracts, generates the
// enforcer's files, starts the enforcer on loopback, and measures real traffic through it. Each stage calls the same
// code as the corresponding command.
package demo

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"net/netip"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"example.com/esla/codegen"
	"example.com/esla/enforcer"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/escape"
	"example.com/esla/internal/base/freeport"
	"example.com/esla/internal/base/terminal"
	"example.com/esla/internal/billing/statement"
	"example.com/esla/internal/demo/traffic"
	"example.com/esla/internal/records/admin"
	"example.com/esla/model"
	"example.com/esla/samples"
	"example.com/esla/validator"
)

// DefaultMeasureTime is the default time for which each of the three scenarios is measured.
const DefaultMeasureTime = 5 * time.Second

// The sample uses consecutive ports: the first for its backend, and then one for each of its five contracts.
const (
	firstSamplePort = 18080
	samplePortCount = 6
)

// demo holds the settings of one run.
type demo struct {
	out io.Writer
	// folder is the temporary copy of the sample site.
	folder      string
	measureTime time.Duration
}

// Run runs the demo and prints its results to out. It measures each scenario for measureTime. If watch is true, Run
// then prints the console's address, and cycles through the scenarios until ctx ends.
func Run(ctx context.Context, out io.Writer, measureTime time.Duration, watch bool, log *slog.Logger) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	folder, err := os.MkdirTemp("", "esla-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	d := &demo{out: out, folder: folder, measureTime: measureTime}

	deployment, err := d.prepare(ctx)
	if err != nil {
		return err
	}
	state := filepath.Join(folder, "state")
	running, err := enforcer.Start(enforcer.Options{
		Load:      func() (*config.Deployment, error) { return deployment, nil },
		State:     state,
		Statement: statement.Handler(state),
		Log:       log,
	})
	if err != nil {
		return err
	}
	d.heading("4. Enforce: every client takes all it can, through two dispatchers on 127.0.0.1")
	load := newLoadGenerator(ctx, deployment)
	err = d.runScenarios(load, deployment)
	if err == nil && watch {
		err = d.watch(load, running.Console(), state)
	}
	stop()
	_, stopErr := running.Stop(ctx)
	return errors.Join(err, stopErr)
}

// prepare starts the backend, which runs until ctx ends, and shows the stages that come before enforcement.
func (d *demo) prepare(ctx context.Context) (*config.Deployment, error) {
	backend, err := traffic.StartOrigin(ctx)
	if err != nil {
		return nil, err
	}
	if err := d.writeSite(ctx, backend); err != nil {
		return nil, err
	}
	d.heading("1. Validate: four firms are guaranteed parts of one farm")
	if err := d.validate(); err != nil {
		return nil, err
	}
	d.heading("2. A fifth contract is fine alone, but would oversell the farm")
	if err := d.validate(filepath.Join(d.folder, "elephants.xml")); err != nil {
		return nil, err
	}
	d.heading("3. Generate the enforcer's files for the four")
	return d.generate()
}

// watch prints how to observe the enforcer, and cycles through the scenarios until the user stops the demo or a client
// fails.
func (d *demo) watch(load *loadGenerator, consoleURL, state string) error {
	token, err := admin.Token(state)
	if err != nil {
		return err
	}
	d.heading("5. Watch: the loads go on changing, until Ctrl-C")
	fmt.Fprintf(d.out, "   %s#token=%s\n\n", consoleURL, token)
	fmt.Fprintf(d.out, "   esla status --state %s\n", escape.ShellWord(state))
	fmt.Fprintf(d.out, "   esla statement --state %s\n", escape.ShellWord(state))
	for i := 0; ; i++ {
		load.switchTo(scenarios[i%len(scenarios)])
		select {
		case <-time.After(6 * d.measureTime):
		case <-load.ctx.Done():
			if cause := context.Cause(load.ctx); errors.Is(cause, errClientFailed) {
				return cause
			}
			return nil
		}
	}
}

func (d *demo) heading(text string) {
	if terminal.WantsColour(d.out) {
		text = "\x1b[1m" + text + "\x1b[0m"
	}
	fmt.Fprintf(d.out, "\n%s\n\n", text)
}

// writeSite copies the sample to the demo's folder, and replaces its ports by the backend's port and by free ports.
func (d *demo) writeSite(ctx context.Context, backend netip.AddrPort) error {
	free, err := freeport.Reserve(ctx, samplePortCount-1)
	if err != nil {
		return err
	}
	var oldAndNew []string
	for i, address := range append([]netip.AddrPort{backend}, free...) {
		oldAndNew = append(oldAndNew, strconv.Itoa(firstSamplePort+i), strconv.Itoa(int(address.Port())))
	}
	ports := strings.NewReplacer(oldAndNew...)
	return fs.WalkDir(samples.FourFirms, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := samples.FourFirms.ReadFile(name)
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(d.folder, entry.Name()), []byte(ports.Replace(string(text))), 0o600)
	})
}

// validate prints the validator's report on the site, with any draft contracts counted in.
func (d *demo) validate(drafts ...string) error {
	files := model.SiteFiles(d.folder)
	files.Others = drafts
	report, err := validator.ValidateAll([]model.Files{files}, time.Now())
	if err != nil {
		return err
	}
	var text bytes.Buffer
	if err := validator.Text(terminal.WantsColour(d.out)).Write(&text, report); err != nil {
		return err
	}
	withoutFolder := strings.ReplaceAll(text.String(), d.folder+string(filepath.Separator), "")
	for line := range strings.Lines(withoutFolder) {
		fmt.Fprintln(d.out, strings.TrimRight("   "+line, " \n"))
	}
	return nil
}

// generate writes the enforcer's files, prints their names, and loads them.
func (d *demo) generate() (*config.Deployment, error) {
	generated := filepath.Join(d.folder, "generated")
	outcome, err := codegen.Generate(codegen.Request{Site: d.folder, At: time.Now(), Out: generated})
	if err != nil {
		return nil, err
	}
	if outcome.Refused {
		return nil, errors.New("the built-in sample is not valid")
	}
	for _, file := range outcome.Targets[0].Files {
		fmt.Fprintln(d.out, "  ", file)
	}
	return config.Load(generated)
}

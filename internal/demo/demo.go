// Package demo takes the built-in sample from contracts to real traffic, by the
// same code as the commands.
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
	"example.com/esla/internal/base/terminal"
	"example.com/esla/internal/billing/statement"
	"example.com/esla/internal/demo/traffic"
	"example.com/esla/internal/records/admin"
	"example.com/esla/model"
	"example.com/esla/samples"
	"example.com/esla/validator"
)

// Measuring is how long the demo measures each of its three loads.
const Measuring = 5 * time.Second

// The sample's server has this port, and its five contracts the next ones.
const (
	firstSamplePort = 18080
	samplePorts     = 6
)

type demo struct {
	out       io.Writer
	folder    string
	measuring time.Duration
}

// Run shows the demo on out. To watch it, it then goes on with its loads until ctx ends.
func Run(ctx context.Context, out io.Writer, measuring time.Duration, watch bool, log *slog.Logger) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	folder, err := os.MkdirTemp("", "esla-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	d := &demo{out, folder, measuring}

	origin, err := traffic.StartOrigin(ctx)
	if err != nil {
		return err
	}
	if err := d.writeSite(origin); err != nil {
		return err
	}
	d.heading("1. Validate: four firms are guaranteed parts of one farm")
	if err := d.validate(); err != nil {
		return err
	}
	d.heading("2. A fifth contract is fine alone, but would oversell the farm")
	if err := d.validate(filepath.Join(folder, "elephants.xml")); err != nil {
		return err
	}
	d.heading("3. Generate the enforcer's files for the four")
	deployment, err := d.generate()
	if err != nil {
		return err
	}
	state := filepath.Join(folder, "state")
	running, err := enforcer.Start(enforcer.Options{
		Load: func() (*config.Deployment, error) { return deployment, nil }, State: state, Statement: statement.Handler(state), Log: log,
	})
	if err != nil {
		return err
	}
	d.heading("4. Enforce: every client takes all it can, through two dispatchers on 127.0.0.1")
	stage := newStage(ctx, deployment)
	err = d.drive(stage, deployment)
	if err == nil && watch {
		err = d.watch(stage, running.Console(), state)
	}
	stop()
	_, stopErr := running.Stop(ctx)
	return errors.Join(err, stopErr)
}

func (d *demo) watch(stage *stage, console, state string) error {
	token, err := admin.Token(state)
	if err != nil {
		return err
	}
	d.heading("5. Watch: the loads go on changing, until Ctrl-C")
	fmt.Fprintf(d.out, "   %s#token=%s\n\n   esla status --state %s\n   esla statement --state %[3]s\n", console, token, escape.Word(state))
	for i := 0; ; i++ {
		stage.set(loads[i%len(loads)])
		select {
		case <-time.After(6 * d.measuring):
		case <-stage.ctx.Done():
			if cause := context.Cause(stage.ctx); errors.Is(cause, errCrowd) {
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

// writeSite copies out the sample, moved to ports that are free.
func (d *demo) writeSite(origin netip.AddrPort) error {
	free, err := traffic.FreeAddresses(samplePorts - 1)
	if err != nil {
		return err
	}
	var moves []string
	for i, address := range append([]netip.AddrPort{origin}, free...) {
		moves = append(moves, strconv.Itoa(firstSamplePort+i), strconv.Itoa(int(address.Port())))
	}
	return fs.WalkDir(samples.FourFirms, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := samples.FourFirms.ReadFile(name)
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(d.folder, entry.Name()), []byte(strings.NewReplacer(moves...).Replace(string(text))), 0o600)
	})
}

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
	for line := range strings.Lines(strings.ReplaceAll(text.String(), d.folder+string(filepath.Separator), "")) {
		fmt.Fprintln(d.out, strings.TrimRight("   "+line, " \n"))
	}
	return nil
}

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

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"example.com/esla/enforcer"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/secret"
	"example.com/esla/internal/base/terminal"
	"example.com/esla/internal/billing/statement"
	"example.com/esla/internal/deployment"
	"example.com/esla/internal/records/admin"
)

const (
	defaultNATSAddress = "127.0.0.1:4222"
	signalsHelp        = `On SIGHUP it reloads its files. On SIGTERM or Ctrl-C it stops accepting
connections and drains the open ones. A second signal closes them at once.`
)

// process holds the flags that the commands run, manager and dispatcher share, and runs an enforcer with them.
type process struct {
	enforcer.Options
	cmd           *cobra.Command
	state         stateFlag
	jsonLogs      bool
	drainTimeout  time.Duration
	natsTokenFile string
}

// addProcessFlags adds the flags that every process has. adminDefault describes the default of --admin.
func addProcessFlags(cmd *cobra.Command, stateUsage, adminDefault string) *process {
	p := &process{cmd: cmd, state: addStateFlag(cmd, stateUsage)}
	cmd.Flags().StringVar(&p.Admin, "admin", "",
		"serve the console, /metrics and /healthz at this `address` (default "+adminDefault+")")
	cmd.Flags().BoolVar(&p.jsonLogs, "json-logs", false, "write the log as JSON")
	return p
}

func (p *process) addDrainFlag() {
	p.cmd.Flags().DurationVar(&p.drainTimeout, "drain", 10*time.Second,
		"how long to wait for open connections to finish when stopping")
}

func (p *process) addNATSFlags(defaultURLs, urlsUsage string) {
	flags := p.cmd.Flags()
	n := &p.Network
	flags.StringVar(&n.URLs, "nats", defaultURLs, urlsUsage)
	flags.StringVar(&p.natsTokenFile, "nats-token-file", "", "a `file` with the NATS token (or set ESLA_NATS_TOKEN)")
	flags.StringVar(&n.CredentialsFile, "nats-credentials", "", "a NATS user's credentials `file`, for a cluster")
	flags.StringVar(&n.Certificate, "nats-certificate", "", "a PEM `file` with this process's TLS certificate")
	flags.StringVar(&n.Key, "nats-key", "", "a PEM `file` with the private key, if the certificate's file lacks it")
	flags.StringVar(&n.Authority, "nats-authority", "", "a PEM `file` with the CA that signs the peer's certificate")
}

// run runs the enforcer on a site or a folder of generated files, until a signal stops it.
func (p *process) run(folder string) (err error) {
	if p.drainTimeout < 0 {
		return errors.New("--drain cannot be negative")
	}
	p.Log = p.newLogger()
	p.Network.Token, err = secret.Read("ESLA_NATS_TOKEN", p.natsTokenFile)
	if err != nil {
		return err
	}
	p.State = p.state.folder()
	if p.State == "" {
		p.State, err = os.MkdirTemp("", "esla-")
		if err != nil {
			return err
		}
		defer os.RemoveAll(p.State)
	}
	if err := p.loadFiles(folder); err != nil {
		return err
	}
	return p.serve()
}

func (p *process) newLogger() *slog.Logger {
	if p.jsonLogs {
		return slog.New(slog.NewJSONHandler(p.cmd.ErrOrStderr(), nil))
	}
	return slog.New(slog.NewTextHandler(p.cmd.ErrOrStderr(), nil))
}

// loadFiles loads the deployment from a folder, prints any findings, and sets the options that depend on it.
func (p *process) loadFiles(folder string) error {
	source := &deployment.Source{Folder: folder, State: p.State}
	initial, findings, err := source.Preload()
	if findings != nil {
		if err := printTextReport(p.cmd, findings); err != nil {
			return err
		}
	}
	if err != nil {
		return err
	}
	p.Load = source.Load
	p.Site = source.Site()
	if p.Dispatcher == "" {
		p.Statement = statement.Handler(p.State)
	} else {
		p.Admin = cmp.Or(p.Admin, deployment.ControlAddress(initial, p.Dispatcher))
	}
	return nil
}

// serve starts the enforcer, and handles signals as signalsHelp describes.
func (p *process) serve() error {
	stopSignals := make(chan os.Signal, 2)
	reloadSignals := make(chan os.Signal, 1)
	signal.Notify(stopSignals, os.Interrupt, syscall.SIGTERM)
	signal.Notify(reloadSignals, syscall.SIGHUP)
	running, err := enforcer.Start(p.Options)
	if err != nil {
		return err
	}
	p.printStartup(running)
	go func() {
		for range reloadSignals {
			_ = running.Reload() // Reload logs its own result.
		}
	}()

	received := <-stopSignals
	p.Log.Info("draining", "signal", received, "limit", p.drainTimeout)
	ctx, cancel := context.WithTimeout(p.cmd.Context(), p.drainTimeout)
	defer cancel()
	go func() {
		<-stopSignals
		cancel()
	}()
	drained, err := running.Stop(ctx)
	p.Log.Info("stopped", "drained", drained)
	return err
}

// printStartup prints what the process serves and where its console is, and logs that it is ready.
func (p *process) printStartup(running *enforcer.Enforcer) {
	out := p.cmd.OutOrStdout()
	current := running.Deployment()
	for _, clause := range current.Manager.Unenforced {
		fmt.Fprintln(out, "not enforced:", terminal.Printable(clause))
	}
	if !p.Manager {
		printServices(out, current, p.Dispatcher)
	} else if p.Network.URLs == "" {
		fmt.Fprintf(out, "\nDispatchers reach it at nats://%s.\n", p.Network.Listen)
	}
	tokenFile := filepath.Join(p.State, admin.TokenFile)
	fmt.Fprintf(out, "\nThe console is at %s, and its token is in %s.\n", running.Console(), tokenFile)
	if p.state.folder() == "" {
		fmt.Fprintln(out,
			"That folder, with the ledger and the reports, goes when esla stops. Give --state to keep them.")
	}
	p.Log.Info("ready", "generation", current.Manager.Generation)
}

// printServices prints a table of the services on one dispatcher, or on all if onlyDispatcher is "".
func printServices(w io.Writer, d *config.Deployment, onlyDispatcher string) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\nLISTENING\tPROTOCOL\tDISPATCHER\tLEVEL\tGUARANTEE\tMAXIMUM\tSERVICE")
	for _, dispatcher := range d.Dispatchers {
		if onlyDispatcher != "" && dispatcher.Name != onlyDispatcher {
			continue
		}
		for _, s := range dispatcher.Services {
			level, inTerm := s.LevelAt(time.Now(), "")
			levelName := "(out of term)"
			if inTerm {
				levelName = terminal.Printable(cmp.Or(level.Name, "(none)"))
			}
			listening := strings.Join(append([]string{s.Listen.String()}, s.Hosts...), " ")
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\t%s\n", listening, s.Protocol, dispatcher.Name,
				levelName, level.Guarantee, level.Limit(), terminal.Printable(s.String()))
		}
	}
	table.Flush()
}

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
	"example.com/esla/internal/base/terminal"
	"example.com/esla/internal/billing/statement"
	"example.com/esla/internal/deployment"
	"example.com/esla/internal/records/admin"
)

const (
	defaultNetwork = "127.0.0.1:4222"
	aboutSignals   = `On SIGHUP it reads its files again. On SIGTERM or Ctrl-C it stops taking connections,
and lets the open ones finish. A second signal cuts them.`
)

// process is what run, manager and dispatcher have in common.
type process struct {
	enforcer.Options
	cmd       *cobra.Command
	state     stateFlag
	jsonLogs  bool
	drain     time.Duration
	tokenFile string
}

func addProcessFlags(cmd *cobra.Command, state, adminDefault string) *process {
	p := &process{cmd: cmd, state: addStateFlag(cmd, state)}
	cmd.Flags().StringVar(&p.Admin, "admin", "", "serve the console, /metrics and /healthz at this `address` (default "+adminDefault+")")
	cmd.Flags().BoolVar(&p.jsonLogs, "json-logs", false, "write the log as JSON")
	return p
}

func (p *process) addDrainFlag() {
	p.cmd.Flags().DurationVar(&p.drain, "drain", 10*time.Second, "how long open connections get to finish")
}

func (p *process) addNetworkFlags(urls, usage string) {
	flags := p.cmd.Flags()
	n := &p.Network
	flags.StringVar(&n.URLs, "nats", urls, usage)
	flags.StringVar(&p.tokenFile, "nats-token-file", "", "a `file` with the network's shared secret (or set ESLA_NATS_TOKEN)")
	flags.StringVar(&n.CredentialsFile, "nats-credentials", "", "a NATS user's credentials `file`, for a cluster")
	flags.StringVar(&n.Certificate, "nats-certificate", "", "its own certificate's PEM `file`, for TLS")
	flags.StringVar(&n.Key, "nats-key", "", "the `file` of that certificate's key, if it is apart")
	flags.StringVar(&n.Authority, "nats-authority", "", "a PEM `file` of the authority that signs the other end's certificate")
}

func (p *process) run(folder string) (err error) {
	if p.drain < 0 {
		return errors.New("--drain cannot be negative")
	}
	p.Log = slog.New(slog.NewTextHandler(p.cmd.ErrOrStderr(), nil))
	if p.jsonLogs {
		p.Log = slog.New(slog.NewJSONHandler(p.cmd.ErrOrStderr(), nil))
	}
	p.Network.Token, err = admin.Secret("ESLA_NATS_TOKEN", p.tokenFile)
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
	files := &deployment.Source{Folder: folder, State: p.State}
	first, findings, err := files.First()
	if findings != nil {
		err = cmp.Or(showText(p.cmd, findings), err)
	}
	if err != nil {
		return err
	}
	p.Load = files.Load
	p.Site = files.Site()
	p.Statement = statement.Handler(p.State)
	if p.Dispatcher != "" {
		p.Admin = cmp.Or(p.Admin, deployment.ControlAddress(first, p.Dispatcher))
		p.Statement = nil
	}
	stops := make(chan os.Signal, 2)
	reloads := make(chan os.Signal, 1)
	signal.Notify(stops, os.Interrupt, syscall.SIGTERM)
	signal.Notify(reloads, syscall.SIGHUP)
	running, err := enforcer.Start(p.Options)
	if err != nil {
		return err
	}
	p.announce(running)
	go func() {
		for range reloads {
			_ = running.Reload() // which logs what comes of it
		}
	}()
	p.Log.Info("draining", "signal", <-stops, "limit", p.drain)
	ctx, cut := context.WithTimeout(p.cmd.Context(), p.drain)
	defer cut()
	go func() {
		<-stops
		cut()
	}()
	drained, err := running.Stop(ctx)
	p.Log.Info("stopped", "drained", drained)
	return err
}

func (p *process) announce(running *enforcer.Enforcer) {
	out := p.cmd.OutOrStdout()
	deployment := running.Deployment()
	for _, gap := range deployment.Manager.Unenforced {
		fmt.Fprintln(out, "not enforced:", terminal.Printable(gap))
	}
	if !p.Manager {
		showServices(out, deployment, p.Dispatcher)
	} else if p.Network.URLs == "" {
		fmt.Fprintf(out, "\nDispatchers reach it at nats://%s.\n", p.Network.Listen)
	}
	fmt.Fprintf(out, "\nThe console is at %s, and its token is in %s.\n", running.Console(), filepath.Join(p.State, admin.TokenFile))
	if p.state.folder() == "" {
		fmt.Fprintln(out, "That folder, with the ledger and the reports, goes when esla stops. Give --state to keep them.")
	}
	p.Log.Info("ready", "generation", deployment.Manager.Generation)
}

func showServices(w io.Writer, deployment *config.Deployment, only string) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\nLISTENING\tPROTOCOL\tDISPATCHER\tLEVEL\tGUARANTEE\tMAXIMUM\tSERVICE")
	for _, dispatcher := range deployment.Dispatchers {
		if only != "" && dispatcher.Name != only {
			continue
		}
		for _, s := range dispatcher.Services {
			level, running := s.LevelAt(time.Now(), "")
			if !running {
				level.Name = "(out of term)"
			}
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t%s\t%s\n", strings.Join(append([]string{s.Listen.String()}, s.Hosts...), " "),
				s.Protocol, dispatcher.Name, terminal.Printable(cmp.Or(level.Name, "(none)")), level.Guarantee, level.Limit(),
				terminal.Printable(s.String()))
		}
	}
	table.Flush()
}

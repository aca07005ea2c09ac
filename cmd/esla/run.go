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

	"example.com/esla/codegen"
	"example.com/esla/enforcer"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/terminal"
	"example.com/esla/model"
)

func newRun() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run SITE|GENERATED",
		Short: "Enforce a site's contracts on real traffic",
		Long: `Run starts the manager and every dispatcher in one process, from the files that
esla generate wrote. Given a site, it validates it and generates them first.

On SIGTERM or Ctrl-C it stops taking connections and lets the open ones finish.
A second signal cuts them.`,
		Example: "  esla run site --state state\n  esla run generated --drain 1m",
		Args:    takes(cobra.ExactArgs(1)),
	}
	state := addStateFlag(cmd, "keep the ledger, the mail and the token in this `folder`; without one, nothing outlasts the run")
	admin := cmd.Flags().String("admin", "", "serve the console, /metrics and /healthz at this `address` (default a free port on 127.0.0.1)")
	asJSON := cmd.Flags().Bool("json-logs", false, "write the log as JSON")
	drain := cmd.Flags().Duration("drain", 10*time.Second, "how long open connections get to finish")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *drain < 0 {
			return errors.New("--drain cannot be negative")
		}
		options := enforcer.Options{State: state.folder(), Admin: *admin, Log: slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))}
		if *asJSON {
			options.Log = slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), nil))
		}
		if options.State == "" {
			temporary, err := os.MkdirTemp("", "esla-")
			if err != nil {
				return err
			}
			defer os.RemoveAll(temporary)
			options.State = temporary
		}
		deployment, err := deploymentOf(cmd, args[0], &options)
		if err != nil {
			return err
		}
		signals := make(chan os.Signal, 2)
		signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
		running, err := enforcer.Start(deployment, options)
		if err != nil {
			return err
		}
		for _, gap := range deployment.Manager.Unenforced {
			fmt.Fprintln(cmd.OutOrStdout(), "not enforced:", terminal.Printable(gap))
		}
		showServices(cmd.OutOrStdout(), deployment)
		fmt.Fprintf(cmd.OutOrStdout(), "\nThe console is at %s, and its token is in %s.\n", running.Console(), filepath.Join(options.State, "token"))
		if state.folder() == "" {
			fmt.Fprintln(cmd.OutOrStdout(), "That folder, with the ledger and the reports, goes when esla stops. Give --state to keep them.")
		}
		log := options.Log
		log.Info("ready", "generation", deployment.Manager.Generation)

		log.Info("draining", "signal", <-signals, "limit", *drain)
		ctx, cut := context.WithTimeout(cmd.Context(), *drain)
		defer cut()
		go func() {
			<-signals
			cut()
		}()
		drained, err := running.Stop(ctx)
		log.Info("stopped", "drained", drained)
		return err
	}
	return cmd
}

// deploymentOf loads generated files, generating them first if folder is a site.
func deploymentOf(cmd *cobra.Command, folder string, options *enforcer.Options) (*config.Deployment, error) {
	if !model.IsSite(folder) {
		if !config.IsGenerated(folder) {
			return nil, fmt.Errorf("%s is neither a site, with farm.xml and layout.xml, nor the output of esla generate", folder)
		}
		return config.Load(folder)
	}
	options.Site, _ = filepath.Abs(folder) // without it, a statement only asks for --site
	if err := os.MkdirAll(options.State, 0o750); err != nil {
		return nil, err
	}
	generated := filepath.Join(options.State, "generated")
	outcome, err := codegen.Generate(codegen.Request{Site: folder, At: time.Now(), Out: generated})
	if err != nil {
		return nil, err
	}
	if err := showText(cmd, outcome.Report); err != nil {
		return nil, err
	}
	return config.Load(generated)
}

func showServices(w io.Writer, deployment *config.Deployment) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "\nLISTENING\tPROTOCOL\tDISPATCHER\tLEVEL\tGUARANTEE\tMAXIMUM\tSERVICE")
	for _, dispatcher := range deployment.Dispatchers {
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

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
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
		Example: "  esla run site\n  esla run generated --drain 1m",
		Args:    takes(cobra.ExactArgs(1)),
	}
	state := cmd.Flags().String("state", "", "keep the files generated from a site in this `folder`")
	admin := cmd.Flags().String("admin", "", "serve /metrics at this `address`, such as 127.0.0.1:9464; it has no password")
	drain := cmd.Flags().Duration("drain", 10*time.Second, "how long open connections get to finish")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *drain < 0 {
			return errors.New("--drain cannot be negative")
		}
		deployment, err := deploymentOf(cmd, args[0], *state)
		if err != nil {
			return err
		}
		signals := make(chan os.Signal, 2)
		signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
		log := slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
		pages := http.NewServeMux()
		if *admin != "" {
			listener, err := net.Listen("tcp", *admin)
			if err != nil {
				return fmt.Errorf("--admin: %w", err)
			}
			defer listener.Close()
			go func() { _ = (&http.Server{Handler: pages, ReadHeaderTimeout: time.Minute}).Serve(listener) }() // until it is closed
		}
		running, err := enforcer.Start(deployment, log)
		if err != nil {
			return err
		}
		pages.Handle("GET /metrics", running.Metrics())
		for _, gap := range deployment.Manager.Unenforced {
			fmt.Fprintln(cmd.OutOrStdout(), "not enforced:", terminal.Printable(gap))
		}
		showServices(cmd.OutOrStdout(), deployment)
		log.Info("ready", "generation", deployment.Manager.Generation)

		log.Info("draining", "signal", <-signals, "limit", *drain)
		ctx, cut := context.WithTimeout(cmd.Context(), *drain)
		defer cut()
		go func() {
			<-signals
			cut()
		}()
		log.Info("stopped", "drained", running.Stop(ctx))
		return nil
	}
	return cmd
}

// deploymentOf loads generated files, generating them first if folder is a site.
func deploymentOf(cmd *cobra.Command, folder, state string) (*config.Deployment, error) {
	if !model.IsSite(folder) {
		if !config.IsGenerated(folder) {
			return nil, fmt.Errorf("%s is neither a site, with farm.xml and layout.xml, nor the output of esla generate", folder)
		}
		return config.Load(folder)
	}
	if state == "" {
		temporary, err := os.MkdirTemp("", "esla-")
		if err != nil {
			return nil, err
		}
		defer os.RemoveAll(temporary)
		state = temporary
	}
	generated := filepath.Join(state, "generated")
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
			level, running := s.LevelAt(time.Now())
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

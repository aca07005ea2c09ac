package main

import (
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"example.com/esla/internal/demo"
)

func newDemo() *cobra.Command {
	var watch bool
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Take a sample site from contracts to real traffic, in about 20 seconds",
		Long: `Demo validates a built-in site, catches a contract that would oversell it,
generates its files, and runs the enforcer under competing load. It uses free
ports on 127.0.0.1 and a temporary folder, and leaves nothing behind.`,
		Args: withUsage(cobra.NoArgs),
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, stop := signal.NotifyContext(cmd.Context(), os.Interrupt, syscall.SIGTERM)
			defer stop()
			log := slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelError}))
			return demo.Run(ctx, cmd.OutOrStdout(), demo.DefaultMeasureTime, watch, log)
		},
	}
	cmd.Flags().BoolVar(&watch, "watch", false, "keep the enforcer running afterwards, and print its console's address")
	return cmd
}

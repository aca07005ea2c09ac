package main

import (
	"github.com/spf13/cobra"
)

func newStatus() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Show how a running farm stands",
		Long: `Status shows each service's level and rates, the violations that go on, the
servers, and what an operator has overridden.`,
		Example: "  esla status --state state",
		Args:    takes(cobra.NoArgs),
	}
	connect, format := addClientFlags(cmd), addFormatFlag(cmd, "text")
	cmd.RunE = func(*cobra.Command, []string) error {
		client, err := connect()
		if err != nil {
			return err
		}
		status, err := client.Status(cmd.Context())
		if err != nil {
			return err
		}
		return answer(format, status, status.String())
	}
	return cmd
}

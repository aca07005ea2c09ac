package main

import (
	"github.com/spf13/cobra"

	"example.com/esla/internal/records/admin"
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
	return asksProcess(cmd, func(client *admin.Client, _ []string) (admin.Status, string, error) {
		status, err := client.Status(cmd.Context())
		return status, status.String(), err
	})
}

package main

import "github.com/spf13/cobra"

func newStatus() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Show the state of a running farm",
		Long: `Status shows each service's level and rates, the open violations, the backend
servers, and any overrides that an operator has set.`,
		Example: "  esla status --state state",
		Args:    withUsage(cobra.NoArgs),
	}
	flags := addAdminFlags(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		client, err := flags.client()
		if err != nil {
			return err
		}
		status, err := client.Status(cmd.Context())
		if err != nil {
			return err
		}
		return flags.format.print(status, status.String())
	}
	return cmd
}

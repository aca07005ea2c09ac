package main

import (
	"github.com/spf13/cobra"

	"example.com/esla/internal/records/admin"
)

func newReload() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reload",
		Short: "Have a running process take up new files",
		Long: `Reload has esla run, manager or dispatcher read its files again, as SIGHUP does, and
says what came of it. If they cannot be run, the old ones stay. Only a service that
is gone loses its connections.`,
		Example: "  esla generate site --out generated && esla reload --state state",
		Args:    takes(cobra.NoArgs),
	}
	return asksProcess(cmd, func(client *admin.Client, _ []string) (admin.Reloaded, string, error) {
		reloaded, err := client.Reload(cmd.Context())
		if reloaded.Before == reloaded.Generation {
			return reloaded, "Its files are still at generation " + reloaded.Generation + ".\n", err
		}
		return reloaded, "It has gone from generation " + reloaded.Before + " to " + reloaded.Generation + ".\n", err
	})
}

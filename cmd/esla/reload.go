package main

import "github.com/spf13/cobra"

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
	connect, format := addClientFlags(cmd), addFormatFlag(cmd, "text")
	cmd.RunE = func(*cobra.Command, []string) error {
		client, err := connect()
		if err != nil {
			return err
		}
		reloaded, err := client.Reload(cmd.Context())
		if err != nil {
			return err
		} else if reloaded.Before == reloaded.Generation {
			return answer(format, reloaded, "Its files are still at generation "+reloaded.Generation+".\n")
		}
		return answer(format, reloaded, "It has gone from generation "+reloaded.Before+" to "+reloaded.Generation+".\n")
	}
	return cmd
}

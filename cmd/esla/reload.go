package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

func newReload() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "reload",
		Short: "Make a running process reload its files",
		Long: `Reload makes esla run, manager or dispatcher read its files again, as SIGHUP does,
and prints the result. If the new files cannot be used, the process keeps the old
ones. Open connections stay open, unless their service has been removed.`,
		Example: "  esla generate site --out generated && esla reload --state state",
		Args:    withUsage(cobra.NoArgs),
	}
	flags := addAdminFlags(cmd)
	cmd.RunE = func(*cobra.Command, []string) error {
		client, err := flags.client()
		if err != nil {
			return err
		}
		reloaded, err := client.Reload(cmd.Context())
		if err != nil {
			return err
		}
		text := fmt.Sprintf("It has gone from generation %s to %s.\n", reloaded.Before, reloaded.Generation)
		if reloaded.Before == reloaded.Generation {
			text = fmt.Sprintf("Its files are still at generation %s.\n", reloaded.Generation)
		}
		return flags.format.print(reloaded, text)
	}
	return cmd
}

package main

import (
	"errors"

	"github.com/spf13/cobra"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/terminal"
	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/records/record"
)

func newEvent() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "event CONTRACT SERVICE [LEVEL]",
		Short: "Switch a running service to an on-call level",
		Long: `Event switches a service at once to a level that is on call or has a condition.
The service stays at that level, even across restarts, until you release it.`,
		Example: `  esla event 'Tartan Paint' shop Sale --state state
  esla event 'Tartan Paint' shop --release --state state`,
		Args: withUsage(cobra.RangeArgs(2, 3)),
	}
	release := cmd.Flags().Bool("release", false, "let the service's calendar and conditions choose its level again")
	flags := addAdminFlags(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		client, err := flags.client()
		if err != nil {
			return err
		}
		request := admin.Switch{ServiceID: config.ServiceID{Contract: args[0], Service: args[1]}}
		if len(args) == 3 {
			request.Level = args[2]
		}
		if hasLevel := request.Level != ""; hasLevel == *release {
			return errors.New("name a level, or give --release")
		}
		service, err := client.Switch(cmd.Context(), request)
		if err != nil {
			return err
		}
		change := record.LevelChange{Level: service.Level, Cause: service.Cause}
		return flags.format.print(service, terminal.Printable(service.String()+": "+change.Describe())+"\n")
	}
	return cmd
}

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
		Short: "Switch a running service to a level on call",
		Long: `Event switches a service to one of its levels on call, or with a condition, at
once. It stays there, across restarts too, until it is released.`,
		Example: "  esla event 'Tartan Paint' shop Sale --state state\n  esla event 'Tartan Paint' shop --release --state state",
		Args:    takes(cobra.RangeArgs(2, 3)),
	}
	release := cmd.Flags().Bool("release", false, "give the service back to its calendar and its conditions")
	return asksProcess(cmd, func(client *admin.Client, args []string) (admin.Service, string, error) {
		level := append(args, "")[2]
		if *release == (level != "") {
			return admin.Service{}, "", errors.New("name a level, or give --release")
		}
		service, err := client.Switch(cmd.Context(), admin.Switch{ServiceID: config.ServiceID{Contract: args[0], Service: args[1]}, Level: level})
		return service, terminal.Printable(service.String()+": "+record.LevelChange{Level: service.Level, Cause: service.Cause}.Describe()) + "\n", err
	})
}

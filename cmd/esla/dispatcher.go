package main

import (
	"errors"
	"net/netip"

	"github.com/spf13/cobra"
)

func newDispatcher() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "dispatcher SITE|GENERATED",
		Short: "Run one dispatcher, with its manager on another host",
		Long: `Dispatcher runs one dispatcher as a process of its own. While it cannot reach a
manager, it stays within a safe share of the farm's capacity, and spools its
measurements to disk.

` + signalsHelp,
		Example: "  esla dispatcher generated --name 127.0.2.1 --state state-1",
		Args:    withUsage(cobra.ExactArgs(1)),
	}
	p := addProcessFlags(cmd, "keep the spool and the admin token in this `folder`", "its NdPort, on loopback")
	cmd.Flags().StringVar(&p.Dispatcher, "name", "", "the dispatcher to run, by its `NdAddr` in the farm")
	bind := addParsedFlag(cmd, "bind", "address", netip.ParseAddr,
		"listen on this IP address, in place of each service's ClusterAddress")
	p.addNATSFlags("nats://"+defaultNATSAddress,
		"the comma-separated `URLs` of the manager's NATS server or of a cluster")
	p.addDrainFlag()
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		p.Bind = bind.value
		switch {
		case p.Dispatcher == "":
			return errors.New("say which dispatcher this is, with --name and its NdAddr")
		case p.Network.URLs == "":
			return errors.New("say where the manager is, with --nats")
		case p.state.folder() == "":
			return errNoState
		}
		return p.run(args[0])
	}
	return cmd
}

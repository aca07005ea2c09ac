package main

import (
	"errors"
	"net/netip"

	"github.com/spf13/cobra"
)

func newDispatcher() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "dispatcher SITE|GENERATED",
		Short: "Carry one dispatcher's traffic, under a manager on another host",
		Long: `Dispatcher runs one dispatcher alone. With no manager it keeps to a safe part of the
farm, and keeps its measurements on disk until there is one.

` + aboutSignals,
		Example: "  esla dispatcher generated --name 127.0.2.1 --state state-1",
		Args:    takes(cobra.ExactArgs(1)),
	}
	p := addProcessFlags(cmd, "keep its measurements and its token in this `folder`", "its NdPort, on loopback")
	cmd.Flags().StringVar(&p.Dispatcher, "name", "", "which one it is, by its `NdAddr` in the farm")
	bind := addParsedFlag(cmd, "bind", "address", netip.ParseAddr, "have its services listen on this IP address, in place of their ClusterAddress")
	p.addNetworkFlags("nats://"+defaultNetwork, "the `URLs` of the manager's NATS server or of a cluster, with commas between")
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

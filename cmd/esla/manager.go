package main

import "github.com/spf13/cobra"

func newManager() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "manager SITE|GENERATED",
		Short: "Divide the farm among dispatchers on other hosts, and keep the ledger",
		Long: `Manager runs the manager alone, with a NATS server of its own for the dispatchers
to reach. With --nats it uses a cluster that has JetStream, and a second manager
there stands by to take over, with its own copy of the ledger.

On SIGHUP it reads its files again. On SIGTERM or Ctrl-C it writes its last records,
and lets a standby take over at once.`,
		Example: "  esla manager generated --state state\n  esla manager generated --state state --nats tls://nats.hosting.example --nats-credentials esla.creds",
		Args:    takes(cobra.ExactArgs(1)),
	}
	p := addProcessFlags(cmd, "keep the ledger, the mail and the token in this `folder`", "a free port on 127.0.0.1")
	cmd.Flags().StringVar(&p.Network.Listen, "listen", defaultNetwork, "the `address` of its own NATS server")
	p.addNetworkFlags("", "use the NATS servers at these `URLs`, with commas between, in place of its own")
	cmd.MarkFlagsMutuallyExclusive("listen", "nats")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		p.Manager = true
		if p.state.folder() == "" {
			return errNoState
		}
		return p.run(args[0])
	}
	return cmd
}

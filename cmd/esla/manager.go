package main

import "github.com/spf13/cobra"

func newManager() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "manager SITE|GENERATED",
		Short: "Run the manager, which divides the farm among dispatchers and keeps the ledger",
		Long: `Manager runs the manager as a process of its own, with an embedded NATS server
that the dispatchers connect to. With --nats it uses an external cluster with
JetStream instead. A second manager on that cluster is a standby: it keeps its
own copy of the ledger, and takes over if the leader fails.

On SIGHUP it reloads its files. On SIGTERM or Ctrl-C it writes its last records,
and lets a standby take over at once.`,
		Example: `  esla manager generated --state state
  esla manager generated --state state --nats tls://nats.hosting.example --nats-credentials esla.creds`,
		Args: withUsage(cobra.ExactArgs(1)),
	}
	p := addProcessFlags(cmd, "keep the ledger, the mail and the admin token in this `folder`",
		"a free port on 127.0.0.1")
	cmd.Flags().StringVar(&p.Network.Listen, "listen", defaultNATSAddress, "the `address` of the embedded NATS server")
	p.addNATSFlags("", "use the NATS servers at these comma-separated `URLs`, in place of the embedded one")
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

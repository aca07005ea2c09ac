package main

import "github.com/spf13/cobra"

func newRun() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run SITE|GENERATED",
		Short: "Enforce a site's contracts on real traffic",
		Long: `Run starts the manager and every dispatcher in one process, from the files that
esla generate wrote. Given a site, it validates it and generates them first.

` + aboutSignals,
		Example: "  esla run site --state state\n  esla run generated --drain 1m",
		Args:    takes(cobra.ExactArgs(1)),
	}
	p := addProcessFlags(cmd, "keep the ledger, the mail and the token in this `folder`; without one, nothing outlasts the run", "a free port on 127.0.0.1")
	p.addDrainFlag()
	cmd.RunE = func(_ *cobra.Command, args []string) error { return p.run(args[0]) }
	return cmd
}

package main

import "github.com/spf13/cobra"

func newRun() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run SITE|GENERATED",
		Short: "Enforce a site's contracts on real traffic",
		Long: `Run starts the manager and every dispatcher in one process, from the files that
esla generate wrote. Given a site, it first validates it and generates those files.

` + signalsHelp,
		Example: "  esla run site --state state\n  esla run generated --drain 1m",
		Args:    withUsage(cobra.ExactArgs(1)),
	}
	p := addProcessFlags(cmd,
		"keep the ledger, the mail and the admin token in this `folder`; without it, they are deleted on exit",
		"a free port on 127.0.0.1")
	p.addDrainFlag()
	cmd.RunE = func(_ *cobra.Command, args []string) error { return p.run(args[0]) }
	return cmd
}

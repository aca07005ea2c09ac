package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"example.com/esla/codegen"
)

func newGenerate() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "generate SITE --out DIR",
		Short: "Write a site's configuration files",
		Long: `Generate validates a site and writes the files of some targets: enforcer (the
default), haproxy, nginx, tc, prometheus, openslo, inventory, or your own. For each
clause, it reports whether the target enforces it, approximates it or cannot
express it. It also reports when a static file will go out of date.

If the site is invalid or writing fails, the previous files stay as they were.
Files in DIR that esla did not write are never touched.`,
		Example: `  esla generate site --out generated
  esla generate site --out generated --target haproxy --set haproxyVersion=2.8
  esla generate site --out generated --target nginx --check`,
		Args: withUsage(cobra.ExactArgs(1)),
	}
	request := addTemplateFlags(cmd)
	at := addAtFlag(cmd)
	format := addFormatFlag(cmd, "text")
	cmd.Flags().StringVar(&request.Out, "out", "", "the `folder` to write to")
	cmd.Flags().BoolVar(&request.Strict, "strict", false,
		"fail on a warning, or on a clause that a target cannot express and no other target enforces")
	cmd.Flags().BoolVar(&request.Check, "check", false,
		"write nothing, and fail with a diff if the files in the folder are stale")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if request.Out == "" {
			return fmt.Errorf("say where to write, with --out; usage: %s", cmd.UseLine())
		}
		tuneGC()
		request.Site = args[0]
		request.At = at.orNow()
		outcome, err := codegen.Generate(*request)
		if err != nil {
			return err
		}
		return format.printOutcome(outcome.Report, outcome, outcome.OK())
	}
	return cmd
}

// addTemplateFlags adds the flags that choose targets and their values, and returns the request that they fill.
func addTemplateFlags(cmd *cobra.Command) *codegen.Request {
	r := &codegen.Request{}
	cmd.Flags().StringArrayVar(&r.Targets, "target", nil,
		"the `name` of a target; repeat for several (default enforcer, or those in --templates)")
	cmd.Flags().StringVar(&r.Templates, "templates", "",
		"a `folder` of targets that add to or override the built-in ones")
	cmd.Flags().StringArrayVar(&r.ValueFiles, "values", nil, "a YAML or JSON `file` of local values for the templates")
	cmd.Flags().StringArrayVar(&r.Settings, "set", nil, "one local value, as `key=value`")
	return r
}

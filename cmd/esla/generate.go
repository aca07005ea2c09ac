package main

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"example.com/esla/codegen"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/terminal"
)

func newGenerate() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "generate SITE --out DIR",
		Short: "Write a site's configuration files",
		Long: `Generate validates a site and writes the enforcer's files: a config and admission
parameters for each dispatcher, the report schedule and the manager's config.

An invalid site writes nothing, a failure leaves the previous files whole, and
files in DIR that esla did not write are never touched.`,
		Example: "  esla generate site --out generated",
		Args:    takes(cobra.ExactArgs(1)),
	}
	at := addAtFlag(cmd)
	out := cmd.Flags().String("out", "", "the `folder` to write to")
	targets := cmd.Flags().StringArray("target", []string{codegen.Enforcer}, "the `name` of what to generate for")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *out == "" {
			return fmt.Errorf("say where to write, with --out; usage: %s", cmd.UseLine())
		}
		outcome, err := codegen.Generate(args[0], at.orNow(), *targets, *out)
		if err != nil {
			return err
		}
		if err := showText(cmd, outcome.Report); err != nil {
			return err
		}
		for _, file := range outcome.Files {
			fmt.Fprintln(cmd.OutOrStdout(), "wrote", filepath.Join(*out, file))
		}
		showUnenforced(cmd.OutOrStdout(), outcome.Plan)
		return nil
	}
	return cmd
}

func showUnenforced(w io.Writer, deployment *config.Deployment) {
	for _, gap := range deployment.Unenforced() {
		fmt.Fprintln(w, "not enforced:", terminal.Printable(gap.String()))
	}
}

package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"example.com/esla/internal/base/terminal"
	"example.com/esla/schema"
	"example.com/esla/tui"
)

func newEdit() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "edit FILE",
		Short: "Draft or change a contract, farm, layout, house model or workload",
		Long: `Edit opens a document in the guided editor. A new file starts with a few
questions. An existing file opens as an outline beside a form, even if it has
faults. Within a site, the editor follows the house model, and shows the farm's
peak and the price as you type.

A new file named farm.xml, layout.xml, house.xml or workload.xml is a document of
that kind. Any other new file is a contract, unless --kind says otherwise.`,
		Example: "  esla edit site/shop.xml",
		Args:    withUsage(cobra.ExactArgs(1)),
	}
	at := addAtFlag(cmd)
	site := addSiteFlag(cmd)
	kind := addParsedFlag(cmd, "kind", "kind", schema.ModelNamed,
		"the kind of a new file: contract, farm, layout, house or workload")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !terminal.IsInteractive(os.Stdin) || !terminal.IsInteractive(os.Stdout) {
			return errors.New("the editor needs a terminal, and its input or output is not one; " +
				"in a script, use validate, quote or publish")
		}
		folder, err := site.find(args[0])
		if err != nil {
			return err
		}
		exitMessage, err := tui.Edit(tui.Options{File: args[0], Site: folder, Kind: kind.value, From: at.orNow()})
		if refusal, ok := errors.AsType[*tui.Refusal](err); ok {
			reportErr := printTextReport(cmd, refusal.Report)
			fmt.Fprintln(cmd.ErrOrStderr(), "esla:", terminal.Printable(refusal.Error()))
			return cmp.Or(reportErr, errFaulty)
		}
		fmt.Fprint(cmd.OutOrStdout(), exitMessage)
		return err
	}
	return cmd
}

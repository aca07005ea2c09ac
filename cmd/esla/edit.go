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
		Long: `Edit opens a document in the guided editor. A new file starts a short guided path;
an existing one opens as an outline beside a form, faults and all. Within a site
it follows the house model, and shows the farm's peak and the price as you type.

A new farm.xml, layout.xml, house.xml or workload.xml is what its name says. Any
other new file is a contract, unless --kind says otherwise.`,
		Example: "  esla edit site/shop.xml",
		Args:    takes(cobra.ExactArgs(1)),
	}
	at := addAtFlag(cmd)
	site := addSiteFlag(cmd)
	kind := addParsedFlag(cmd, "kind", "kind", schema.ModelNamed, "what a new file is: contract, farm, layout, house or workload")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if !terminal.Is(os.Stdin) || !terminal.Is(os.Stdout) {
			return errors.New("the editor needs a terminal, and its input or output is not one; in a script, use validate, quote or publish")
		}
		folder, err := site.around(args[0])
		if err != nil {
			return err
		}
		farewell, err := tui.Edit(tui.Options{File: args[0], Site: folder, Kind: kind.value, From: at.orNow()})
		if refusal, ok := errors.AsType[*tui.Refusal](err); ok {
			verdict := showText(cmd, refusal.Report)
			fmt.Fprintln(cmd.ErrOrStderr(), "esla:", terminal.Printable(refusal.Error()))
			return cmp.Or(verdict, errFaulty)
		}
		fmt.Fprint(cmd.OutOrStdout(), farewell)
		return err
	}
	return cmd
}

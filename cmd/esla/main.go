// Command esla takes hosting contracts from draft to enforcement and billing.
//
// Each subcommand has a file of its own, which reads the flags, calls one package, and prints the result.
// flags.go, output.go, admin.go and process.go hold what several subcommands share.
package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"example.com/esla/internal/base/terminal"
)

// errFaulty makes esla exit with status 1 and print nothing more. A command returns it after it has
// printed what is wrong with the documents.
var errFaulty = errors.New("the documents have faults")

func main() {
	err := newRoot().Execute()
	switch {
	case errors.Is(err, errFaulty):
		os.Exit(1)
	case err != nil:
		for line := range strings.SplitSeq(strings.TrimSpace(err.Error()), "\n") {
			fmt.Fprintln(os.Stderr, "esla:", terminal.Printable(line))
		}
		os.Exit(2)
	}
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:     "esla",
		Version: currentVersion(),
		Short:   "Draft hosting contracts, check them against a farm, and enforce them on real traffic",
		Long: `esla drafts hosting contracts, checks them against a farm, generates
configuration from them, enforces them on real traffic, and bills them.
For a tour, run: esla demo

Exit status: 0 success, 1 faulty documents, 2 could not run.`,
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	// The help lists the commands in this order, which is that of a contract's life.
	cobra.EnableCommandSorting = false
	root.AddCommand(
		newDemo(), newInit(), newEdit(), newCapacity(), newQuote(), newDiff(), newRender(), newPublish(),
		newReprice(), newValidate(), newGenerate(), newTemplates(), newSimulate(),
		newRun(), newManager(), newDispatcher(), newReload(), newStatus(), newEvent(), newIngest(), newStatement(),
		newFmt(), newSchema(), newVersion(), newManual(),
	)
	return root
}

// Command esla takes hosting contracts from draft to enforcement.
package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"example.com/esla/internal/base/terminal"
)

// errFaulty ends a command that has already said what is wrong with the documents.
var errFaulty = errors.New("the documents have faults")

func main() {
	switch err := newRoot().Execute(); {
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
	cobra.EnableCommandSorting = false // they are in the order of a contract's life
	root := &cobra.Command{
		Use:     "esla",
		Version: currentVersion(),
		Short:   "Draft hosting contracts, check them against a farm, and keep their promises on real traffic",
		Long: `esla drafts hosting contracts, checks them against a farm, generates
configuration from them, and keeps their promises on real traffic.
To see it all, run: esla demo

Exit status: 0 fine, 1 faulty documents, 2 could not run.`,
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	root.AddCommand(
		newDemo(), newInit(), newEdit(), newCapacity(), newQuote(), newDiff(), newRender(), newPublish(),
		newValidate(), newGenerate(), newTemplates(), newSimulate(),
		newRun(), newManager(), newDispatcher(), newReload(), newStatus(), newEvent(), newStatement(), newFmt(), newSchema(), newVersion(), newManual(),
	)
	return root
}

package main

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"example.com/esla/internal/base/escape"
	"example.com/esla/samples"
)

func newInit() *cobra.Command {
	return &cobra.Command{
		Use:   "init DIR",
		Short: "Create a new site",
		Long: `Init writes a farm with a rate card, an empty layout, and a house model with two
grades. Change them with esla edit. Init never overwrites a file.`,
		Args: withUsage(cobra.ExactArgs(1)),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := samples.Start(args[0]); err != nil {
				return err
			}
			shellPath := func(name string) string { return escape.ShellWord(filepath.Join(args[0], name)) }
			_, err := fmt.Fprintf(cmd.OutOrStdout(), `started a site in %s; next:
  esla edit %s    say what you have, and what it costs
  esla edit %s   name your company, and set your grades
  esla edit %s   draft a contract, under any new name
`, args[0], shellPath("farm.xml"), shellPath("house.xml"), shellPath("first.xml"))
			return err
		},
	}
}

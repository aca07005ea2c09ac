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
		Short: "Start a site",
		Long: `Init writes a farm with a rate card, an empty layout, and a house model with two
grades, all for you to change with esla edit. It overwrites nothing.`,
		Args: takes(cobra.ExactArgs(1)),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := samples.Start(args[0]); err != nil {
				return err
			}
			in := func(name string) string { return escape.Word(filepath.Join(args[0], name)) }
			_, err := fmt.Fprintf(cmd.OutOrStdout(), `started a site in %s; next:
  esla edit %s    say what you have, and what it costs
  esla edit %s   name your company, and set your grades
  esla edit %s   draft a contract, under any new name
`, args[0], in("farm.xml"), in("house.xml"), in("first.xml"))
			return err
		},
	}
}

package main

import (
	"github.com/spf13/cobra"

	"example.com/esla/internal/base/terminal"
	"example.com/esla/model"
	"example.com/esla/validator"
)

func newValidate() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "validate [PATH...]",
		Short: "Check sites or single documents",
		Long: `Validate checks each document, and that the farm can carry all the guarantees
at every instant from --at on. It reports every fault in one run.

A PATH is a site (a folder with farm.xml and layout.xml), a folder to search for
sites, or a single document. With --farm or --layout, single contracts are added
to that site. With no PATH, the current folder is checked.`,
		Example: `  esla validate site --at 2027-01-01
  esla validate --layout site/layout.xml draft.xml
  esla validate sites --strict --format sarif`,
	}
	at := addAtFlag(cmd)
	farm := cmd.Flags().String("farm", "", "use this `file` as the farm")
	layout := cmd.Flags().String("layout", "", "use this `file` as the layout")
	house := cmd.Flags().String("house", "", "use this `file` as the house model, even for contracts outside a site")
	formatName := cmd.Flags().String("format", "text", "text, json, sarif, junit or github")
	strict := cmd.Flags().Bool("strict", false, "fail on warnings too")
	listRules := cmd.Flags().Bool("rules", false, "describe the rules, in Markdown, and check nothing")
	cmd.RunE = func(cmd *cobra.Command, paths []string) error {
		if *listRules {
			_, err := cmd.OutOrStdout().Write(validator.RuleReference())
			return err
		}
		format, err := validator.FormatNamed(*formatName, terminal.WantsColour(cmd.OutOrStdout()))
		if err != nil {
			return err
		}
		tuneGC()
		sites, err := model.Find(paths, *farm, *layout)
		if err != nil {
			return err
		}
		for i := range sites {
			sites[i].House = *house
		}
		report, err := validator.ValidateAll(sites, at.orNow())
		if err != nil {
			return err
		}
		report.Strict = *strict
		return printReport(cmd, format, report)
	}
	return cmd
}

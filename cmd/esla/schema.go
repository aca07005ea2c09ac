package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"example.com/esla/schema"
)

func newSchema() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "schema [contract|farm|layout|house|workload]",
		Short: "Print the grammar of a kind of document",
		Long: `Schema prints the grammar of a contract, or of the kind of document named, for
other XML tools or for people. The XSD and DTD expect dates and choices as
esla fmt spells them.`,
		Example:   "  esla schema --format xsd > contract.xsd\n  esla schema farm --format dtd",
		Args:      takes(cobra.MaximumNArgs(1)),
		ValidArgs: []string{schema.Contract.Name, schema.Farm.Name, schema.Layout.Name, schema.House.Name, schema.Workload.Name},
	}
	format := cmd.Flags().String("format", "xsd", "xsd, dtd or markdown")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		model, err := schema.ModelNamed(append(args, schema.Contract.Name)[0])
		if err != nil {
			return err
		}
		export := map[string]func() []byte{"xsd": model.XSD, "dtd": model.DTD, "markdown": model.Reference}[*format]
		if export == nil {
			return fmt.Errorf("there is no format %q: use xsd, dtd or markdown", *format)
		}
		_, err = cmd.OutOrStdout().Write(export())
		return err
	}
	return cmd
}

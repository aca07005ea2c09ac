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
		Example: "  esla schema --format xsd > contract.xsd\n  esla schema farm --format dtd",
		Args:    withUsage(cobra.MaximumNArgs(1)),
		ValidArgs: []string{
			schema.Contract.Name, schema.Farm.Name, schema.Layout.Name, schema.House.Name, schema.Workload.Name,
		},
	}
	format := cmd.Flags().String("format", "xsd", "xsd, dtd or markdown")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		kind := schema.Contract.Name
		if len(args) > 0 {
			kind = args[0]
		}
		model, err := schema.ModelNamed(kind)
		if err != nil {
			return err
		}
		var grammar []byte
		switch *format {
		case "xsd":
			grammar = model.XSD()
		case "dtd":
			grammar = model.DTD()
		case "markdown":
			grammar = model.Reference()
		default:
			return fmt.Errorf("there is no format %q: use xsd, dtd or markdown", *format)
		}
		_, err = cmd.OutOrStdout().Write(grammar)
		return err
	}
	return cmd
}

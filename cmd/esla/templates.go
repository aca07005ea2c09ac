package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"example.com/esla/codegen"
)

func newTemplates() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "templates",
		Short: "Copy out the built-in templates, or show the data that templates receive",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newTemplatesCopy(), newTemplatesData(), newTemplatesReference())
	return cmd
}

func newTemplatesReference() *cobra.Command {
	return &cobra.Command{
		Use:   "reference",
		Short: "Describe the data, the functions and the clauses, in Markdown",
		Args:  withUsage(cobra.NoArgs),
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprint(cmd.OutOrStdout(), codegen.Reference())
			return err
		},
	}
}

func newTemplatesCopy() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "copy DIR",
		Short: "Copy the built-in templates into a folder, to change them",
		Example: `  esla templates copy mine --target haproxy
  esla generate site --out generated --templates mine`,
		Args: withUsage(cobra.ExactArgs(1)),
	}
	targets := cmd.Flags().StringArray("target", nil, "the `name` of a target to copy (default all)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		files, err := codegen.CopyTemplates(args[0], *targets)
		for _, file := range files {
			fmt.Fprintln(cmd.OutOrStdout(), "wrote", file)
		}
		return err
	}
	return cmd
}

func newTemplatesData() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "data SITE",
		Short: "Print, as JSON, the data that a template receives",
		Example: `  esla templates data site --target haproxy --dispatcher 127.0.2.1
  esla templates data site --contract Shop --service web`,
		Args: withUsage(cobra.ExactArgs(1)),
	}
	request := addTemplateFlags(cmd)
	at := addAtFlag(cmd)
	dispatcher := cmd.Flags().String("dispatcher", "", "the dispatcher's `address`, for a template in dispatcher/")
	contract := cmd.Flags().String("contract", "", "the contract's `name`, for a template in contract/ or service/")
	service := cmd.Flags().String("service", "", "the service's `name`, for a template in service/")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		request.Site = args[0]
		request.At = at.orNow()
		data, report, err := codegen.Data(*request, *dispatcher, *contract, *service)
		if err != nil {
			return err
		}
		if data == nil {
			return printTextReport(cmd, report)
		}
		_, err = cmd.OutOrStdout().Write(data)
		return err
	}
	return cmd
}

package main

import (
	"github.com/spf13/cobra"

	"example.com/esla/internal/sales/diff"
	"example.com/esla/model"
	"example.com/esla/schema"
	"example.com/esla/validator"
)

func newDiff() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diff OLD NEW",
		Short: "Show what changed between two versions of a document",
		Long: `Diff lists the changes in meaning, and ignores formatting. It shows the effect on
the price, if both versions have their own or the site has a rate card. Within a
site it shows the effect on the farm's peak, by trying each version in place of
the published document. It exits with 0 whether or not they differ.`,
		Example: `  esla diff site/shop.xml site/shop-2028.xml
  esla diff <(git show HEAD:site/shop.xml) site/shop.xml`,
		Args: withUsage(cobra.ExactArgs(2)),
	}
	at := addAtFlag(cmd)
	site := addSiteFlag(cmd)
	format := addFormatFlag(cmd, "text")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		folder, err := site.find(args[1], args[0])
		if err != nil {
			return err
		}
		var versions []diff.Version
		var standalone []model.Files // Each version is validated by itself, outside any site.
		for _, file := range args {
			content, err := schema.ReadFile(file)
			if err != nil {
				return err
			}
			versions = append(versions, diff.Version{File: file, Content: content})
			standalone = append(standalone, model.Files{Others: []string{file}}.With(file, content))
		}
		report, err := validator.ValidateAll(standalone, at.orNow())
		if err != nil {
			return err
		}
		if err := format.requireValid(report); err != nil {
			return err
		}
		result, err := diff.Of(versions[0], versions[1], folder, at.orNow())
		if err != nil {
			return err
		}
		return format.print(result, result.String())
	}
	return cmd
}

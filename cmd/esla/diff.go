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
		Short: "Say what changed between two versions of a document",
		Long: `Diff lists what changed in meaning. Within a site it also gives the effect on
the price and on the farm's peak, with each version in turn in the place of the
published one. It exits with 0 whether or not they differ.`,
		Example: "  esla diff site/shop.xml site/shop-2028.xml\n  esla diff <(git show HEAD:site/shop.xml) site/shop.xml",
		Args:    takes(cobra.ExactArgs(2)),
	}
	at := addAtFlag(cmd)
	site := addSiteFlag(cmd)
	format := addFormatFlag(cmd, "text")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		folder, err := site.around(args[1], args[0])
		if err != nil {
			return err
		}
		var versions []diff.Version
		var alone []model.Files
		for _, file := range args {
			content, err := schema.ReadFile(file)
			if err != nil {
				return err
			}
			versions = append(versions, diff.Version{File: file, Content: content})
			alone = append(alone, model.Files{Others: []string{file}}.With(file, content))
		}
		report, err := validator.ValidateAll(alone, at.orNow())
		if err != nil {
			return err
		}
		if err := format.refuse(report); err != nil {
			return err
		}
		result, err := diff.Of(versions[0], versions[1], folder, at.orNow())
		if err != nil {
			return err
		}
		return answer(format, result, result.String())
	}
	return cmd
}

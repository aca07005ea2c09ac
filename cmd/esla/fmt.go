package main

import (
	"bytes"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"example.com/esla/internal/base/safefile"
	"example.com/esla/model"
	"example.com/esla/schema"
	"example.com/esla/validator"
)

func newFmt() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "fmt FILE...",
		Short: "Rewrite documents in canonical form",
		Long: `Fmt rewrites documents of any kind in place: UTF-8, two-space indents,
parts in the reference's order, and dates and choices in one spelling. Comments
and the units of quantities are kept. It lists the files that it changes.

A file that cannot be parsed in full is left as it is, and its faults are shown.`,
		Args: withUsage(cobra.MinimumNArgs(1)),
	}
	check := cmd.Flags().Bool("check", false, "change nothing, and fail if a file is not in canonical form")
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		var failures []error
		faulty := false
		for _, file := range files {
			err := formatFile(cmd, file, *check)
			if errors.Is(err, errFaulty) {
				faulty = true
			} else if err != nil {
				failures = append(failures, err)
			}
		}
		if faulty && failures == nil {
			return errFaulty
		}
		return errors.Join(failures...)
	}
	return cmd
}

// formatFile rewrites one file in canonical form. It returns errFaulty if the file cannot be parsed in full,
// or if checkOnly is true and the file would change.
func formatFile(cmd *cobra.Command, file string, checkOnly bool) error {
	data, err := schema.ReadFile(file)
	if err != nil {
		return err
	}
	canonical := schema.Read(file, data, nil).Canonical()
	switch {
	case canonical == nil:
		report, err := validator.ValidateAll([]model.Files{{Others: []string{file}}}, time.Now())
		if err != nil {
			return err
		}
		if err := printTextReport(cmd, report); err != nil {
			return err
		}
		return errFaulty
	case bytes.Equal(data, canonical):
		return nil
	case checkOnly:
		fmt.Fprintln(cmd.OutOrStdout(), file, "is not in canonical form")
		return errFaulty
	}
	if err := safefile.Replace(file, canonical); err != nil {
		return err
	}
	fmt.Fprintln(cmd.OutOrStdout(), "formatted", file)
	return nil
}

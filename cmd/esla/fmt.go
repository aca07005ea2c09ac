package main

import (
	"bytes"
	"cmp"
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

A file that cannot be read in full is left as it is, and its faults are shown.`,
		Args: takes(cobra.MinimumNArgs(1)),
	}
	check := cmd.Flags().Bool("check", false, "change nothing, and fail if a file is not in canonical form")
	cmd.RunE = func(cmd *cobra.Command, files []string) error {
		var failures []error
		var verdict error
		for _, file := range files {
			if err := formatFile(cmd, file, *check); errors.Is(err, errFaulty) {
				verdict = err
			} else {
				failures = append(failures, err)
			}
		}
		return cmp.Or(errors.Join(failures...), verdict)
	}
	return cmd
}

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
		return cmp.Or(showText(cmd, report), errFaulty)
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

package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/terminal"
	"example.com/esla/validator"
)

// formatFlag is the value of --format, for a command that also speaks JSON.
type formatFlag struct {
	*parsedFlag[string]
	cmd *cobra.Command
}

// addFormatFlag takes the formats other than json, the default first.
func addFormatFlag(cmd *cobra.Command, names ...string) formatFlag {
	names = append(names, "json")
	f := addParsedFlag(cmd, "format", "name", func(name string) (string, error) {
		if !slices.Contains(names, name) {
			return "", fmt.Errorf("use %s", spelling.Join(names, "or"))
		}
		return name, nil
	}, spelling.Join(names, "or"))
	f.value = names[0]
	cmd.Flag("format").DefValue = names[0]
	return formatFlag{f, cmd}
}

// answer writes a result as JSON, or else as its text.
func answer[T any](f formatFlag, result T, text string) error {
	if f.value != "json" {
		_, err := fmt.Fprint(f.cmd.OutOrStdout(), text)
		return err
	}
	encoder := json.NewEncoder(f.cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}

// conclude writes a result that has a report in it, and gives errFaulty unless it is ok.
func conclude[T fmt.Stringer](f formatFlag, report *validator.Report, result T, ok bool) error {
	if f.value != "json" {
		if err := showText(f.cmd, report); err != nil && !errors.Is(err, errFaulty) {
			return err
		}
	}
	if err := answer(f, result, result.String()); err != nil || ok {
		return err
	}
	return errFaulty
}

// refuse shows a report that is not valid, and gives errFaulty. It gives nil for
// one that is.
func (f formatFlag) refuse(report *validator.Report) error {
	switch {
	case report.Valid():
		return nil
	case f.value == "json":
		return cmp.Or(answer(f, report, ""), errFaulty)
	}
	return showText(f.cmd, report)
}

// show prints a report, and gives errFaulty if it is not valid.
func show(cmd *cobra.Command, format validator.Format, report *validator.Report) error {
	if err := format.Write(cmd.OutOrStdout(), report); err != nil || report.Valid() {
		return err
	}
	return errFaulty
}

func showText(cmd *cobra.Command, report *validator.Report) error {
	return show(cmd, validator.Text(terminal.WantsColour(cmd.OutOrStdout())), report)
}

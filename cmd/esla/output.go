package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/terminal"
	"example.com/esla/validator"
)

// formatFlag is the value of --format, for a command that can print JSON. Its methods print in that format.
type formatFlag struct {
	*parsedFlag[string]
	cmd *cobra.Command
}

// addFormatFlag adds --format, which accepts the given names and "json". The first name is the default.
func addFormatFlag(cmd *cobra.Command, names ...string) formatFlag {
	names = append(names, "json")
	choices := spelling.Join(names, "or")
	parse := func(name string) (string, error) {
		if !slices.Contains(names, name) {
			return "", fmt.Errorf("use %s", choices)
		}
		return name, nil
	}
	f := addParsedFlag(cmd, "format", "name", parse, choices)
	f.value = names[0]
	cmd.Flag("format").DefValue = names[0]
	return formatFlag{parsedFlag: f, cmd: cmd}
}

func (f formatFlag) isJSON() bool { return f.value == "json" }

// print prints result if the format is JSON, and text otherwise.
func (f formatFlag) print(result any, text string) error {
	if f.isJSON() {
		return printJSON(f.cmd, result)
	}
	_, err := fmt.Fprint(f.cmd.OutOrStdout(), text)
	return err
}

// printOutcome prints a validator's report and then an outcome, whose JSON form already contains the report.
// It returns errFaulty unless ok is true.
func (f formatFlag) printOutcome(report *validator.Report, outcome fmt.Stringer, ok bool) error {
	if !f.isJSON() {
		if err := printTextReport(f.cmd, report); err != nil && !errors.Is(err, errFaulty) {
			return err
		}
	}
	if err := f.print(outcome, outcome.String()); err != nil {
		return err
	}
	if !ok {
		return errFaulty
	}
	return nil
}

// requireValid does nothing if a report is valid. Otherwise it prints the report and returns errFaulty.
func (f formatFlag) requireValid(report *validator.Report) error {
	if report.Valid() {
		return nil
	}
	if !f.isJSON() {
		return printTextReport(f.cmd, report)
	}
	if err := printJSON(f.cmd, report); err != nil {
		return err
	}
	return errFaulty
}

func printJSON(cmd *cobra.Command, value any) error {
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// printReport prints a validator's report, and returns errFaulty if the report is not valid.
func printReport(cmd *cobra.Command, format validator.Format, report *validator.Report) error {
	if err := format.Write(cmd.OutOrStdout(), report); err != nil {
		return err
	}
	if !report.Valid() {
		return errFaulty
	}
	return nil
}

// printTextReport is printReport in the text format, with colour on a terminal.
func printTextReport(cmd *cobra.Command, report *validator.Report) error {
	return printReport(cmd, validator.Text(terminal.WantsColour(cmd.OutOrStdout())), report)
}

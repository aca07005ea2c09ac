package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

// parsedFlag is a pflag.Value that converts its text to a T with a given function.
type parsedFlag[T any] struct {
	// typeName stands for the value in the help, as in "--from date".
	typeName string
	parse    func(string) (T, error)
	// text is the value as typed, or "" if the flag was not given.
	text  string
	value T
}

func addParsedFlag[T any](
	cmd *cobra.Command, name, typeName string, parse func(string) (T, error), usage string,
) *parsedFlag[T] {
	f := &parsedFlag[T]{typeName: typeName, parse: parse}
	cmd.Flags().Var(f, name, usage)
	return f
}

func (f *parsedFlag[T]) Type() string   { return f.typeName }
func (f *parsedFlag[T]) String() string { return f.text }

func (f *parsedFlag[T]) Set(text string) (err error) {
	f.text = text
	f.value, err = f.parse(text)
	return err
}

func (f *parsedFlag[T]) given() bool { return f.text != "" }

// or returns the flag's value, or fallback if the flag was not given.
func (f *parsedFlag[T]) or(fallback T) T {
	if !f.given() {
		return fallback
	}
	return f.value
}

func addDateFlag(cmd *cobra.Command, name, usage string) *parsedFlag[calendar.Date] {
	return addParsedFlag(cmd, name, "date", calendar.ParseDate, usage)
}

// atFlag is the value of --at, the time that a command treats as the present.
type atFlag struct{ *parsedFlag[time.Time] }

func addAtFlag(cmd *cobra.Command) atFlag {
	return addAtFlagWithUsage(cmd, "treat this date or RFC 3339 time as the present (default now)")
}

func addAtFlagWithUsage(cmd *cobra.Command, usage string) atFlag {
	return atFlag{addParsedFlag(cmd, "at", "time", calendar.ParseInstant, usage)}
}

// orNow returns the flag's value or the current time, in whole seconds.
func (f atFlag) orNow() time.Time { return f.or(time.Now()).Truncate(time.Second) }

// siteFlag is the value of --site.
type siteFlag struct{ value *string }

func addSiteFlag(cmd *cobra.Command) siteFlag {
	const usage = "the site's `folder` (default the site that contains the file, or the current folder)"
	return siteFlag{cmd.Flags().String("site", "", usage)}
}

// find returns the folder that --site names, or else the site of the first file that belongs to one.
// It returns "" if there is no site.
func (f siteFlag) find(files ...string) (string, error) {
	if *f.value != "" {
		return *f.value, model.RequireSite(*f.value)
	}
	for _, file := range files {
		if folder, found := model.SiteOf(file); found {
			return folder, nil
		}
	}
	return "", nil
}

// require is like find, but returns an error if there is no site.
func (f siteFlag) require(file string) (string, error) {
	folder, err := f.find(file)
	if err != nil {
		return "", err
	}
	if folder == "" {
		return "", fmt.Errorf("%s is in no site: name one with --site", file)
	}
	return folder, nil
}

// stateFlag is the value of --state.
type stateFlag struct{ value *string }

func addStateFlag(cmd *cobra.Command, usage string) stateFlag {
	return stateFlag{cmd.Flags().String("state", "", usage+" (or set ESLA_STATE)")}
}

// folder returns the state folder from the flag or the environment, or "" if neither names one.
func (f stateFlag) folder() string { return cmp.Or(*f.value, os.Getenv("ESLA_STATE")) }

var errNoState = errors.New("name the enforcer's state folder, with --state or ESLA_STATE")

// withUsage wraps a check of the arguments, so that its error is the command's usage line.
func withUsage(check cobra.PositionalArgs) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if check(cmd, args) != nil {
			return fmt.Errorf("usage: %s", cmd.UseLine())
		}
		return nil
	}
}

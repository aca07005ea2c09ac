package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"example.com/esla/internal/records/admin"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
)

// parsedFlag is a flag whose value some function reads.
type parsedFlag[T any] struct {
	kind, text string
	value      T
	parse      func(string) (T, error)
}

func addParsedFlag[T any](cmd *cobra.Command, name, kind string, parse func(string) (T, error), usage string) *parsedFlag[T] {
	f := &parsedFlag[T]{kind: kind, parse: parse}
	cmd.Flags().Var(f, name, usage)
	return f
}

func (f *parsedFlag[T]) Type() string   { return f.kind }
func (f *parsedFlag[T]) String() string { return f.text }

func (f *parsedFlag[T]) Set(text string) (err error) {
	f.text = text
	f.value, err = f.parse(text)
	return err
}

func (f *parsedFlag[T]) or(fallback T) T {
	if f.text == "" {
		return fallback
	}
	return f.value
}

// instantFlag is the value of --at.
type instantFlag struct{ *parsedFlag[time.Time] }

func addAtFlag(cmd *cobra.Command) instantFlag {
	return instantFlag{addParsedFlag(cmd, "at", "time", calendar.ParseInstant, "count from this date or RFC 3339 time on (default now)")}
}

func (f instantFlag) orNow() time.Time { return f.or(time.Now()).Truncate(time.Second) }

// siteFlag is the value of --site.
type siteFlag struct{ given *string }

func addSiteFlag(cmd *cobra.Command) siteFlag {
	return siteFlag{cmd.Flags().String("site", "", "the site's `folder` (default the one around the file, or the current one)")}
}

// around gives the site of the first of some files that has one, or "".
func (f siteFlag) around(files ...string) (string, error) {
	if *f.given != "" {
		return *f.given, model.RequireSite(*f.given)
	}
	for _, file := range files {
		if folder, found := model.SiteOf(file); found {
			return folder, nil
		}
	}
	return "", nil
}

// required is around, for a command that can do nothing with no site.
func (f siteFlag) required(file string) (string, error) {
	folder, err := f.around(file)
	if folder == "" {
		return "", fmt.Errorf("%s is in no site: name one with --site", file)
	}
	return folder, err
}

// stateFlag is the value of --state.
type stateFlag struct{ given *string }

func addStateFlag(cmd *cobra.Command, usage string) stateFlag {
	return stateFlag{cmd.Flags().String("state", "", usage+" (or set ESLA_STATE)")}
}

func (f stateFlag) folder() string { return cmp.Or(*f.given, os.Getenv("ESLA_STATE")) }

var errNoState = errors.New("name the enforcer's state folder, with --state or ESLA_STATE")

// asksProcess makes a command of a question to a running process.
func asksProcess[Answer admin.Status | admin.Service | admin.Reloaded](cmd *cobra.Command, ask func(client *admin.Client, args []string) (Answer, string, error)) *cobra.Command {
	state := addStateFlag(cmd, "the running process's state `folder`")
	address := cmd.Flags().String("admin", "", "its console's `address`, if that folder is not on this host; the token is then in ESLA_TOKEN")
	format := addFormatFlag(cmd, "text")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if state.folder() == "" && *address == "" {
			return errNoState
		}
		client, err := admin.NewClient(state.folder(), *address)
		if err != nil {
			return err
		}
		value, text, err := ask(client, args)
		if err != nil {
			return err
		}
		return answer(format, value, text)
	}
	return cmd
}

// takes checks the number of arguments, and shows the usage if it is wrong.
func takes(check cobra.PositionalArgs) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if check(cmd, args) != nil {
			return fmt.Errorf("usage: %s", cmd.UseLine())
		}
		return nil
	}
}

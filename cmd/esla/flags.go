package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"example.com/esla/model/calendar"
)

// instantFlag is the value of --at.
type instantFlag struct{ given *time.Time }

func addAtFlag(cmd *cobra.Command) *instantFlag {
	at := &instantFlag{}
	cmd.Flags().Var(at, "at", "check from this date or RFC 3339 time on (default now)")
	return at
}

func (f *instantFlag) Type() string { return "time" }

func (f *instantFlag) Set(text string) error {
	at, err := calendar.ParseInstant(text)
	f.given = &at
	return err
}

func (f *instantFlag) String() string {
	if f.given == nil {
		return ""
	}
	return f.given.Format(time.RFC3339)
}

func (f *instantFlag) orNow() time.Time {
	if f.given == nil {
		return time.Now()
	}
	return *f.given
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

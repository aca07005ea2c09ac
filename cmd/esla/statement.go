package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"example.com/esla/internal/billing/statement"
	"example.com/esla/model/calendar"
)

func newStatement() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "statement",
		Short: "Settle a period from the ledger: what was promised, delivered and owed",
		Long: `Statement gives each contract's price, rewards, charges, penalties and credits for
a month or any days, by the calendar of its own zone. It flags chronic violation,
and proposes levels that the farm can carry. The enforcer may be running.`,
		Example: "  esla statement --state state --month 2027-03\n  esla statement --state state --from 2027-03-01 --to 2027-03-14 --contract 'Tartan Paint' --format html",
		Args:    takes(cobra.NoArgs),
	}
	var r statement.Request
	state := addStateFlag(cmd, "the enforcer's state `folder`")
	format := addFormatFlag(cmd, "text", "csv", "html")
	month := addParsedFlag(cmd, "month", "month", parseMonth, "the month to settle, such as 2027-03 (default this one, so far)")
	first := addParsedFlag(cmd, "from", "date", calendar.ParseDate, "the first day, in place of a month")
	last := addParsedFlag(cmd, "to", "date", calendar.ParseDate, "the last day (default today)")
	at := instantFlag{addParsedFlag(cmd, "at", "time", calendar.ParseInstant, "charge no price past this date or RFC 3339 time (default now)")}
	cmd.Flags().StringVar(&r.Contract, "contract", "", "settle only the contract of this `name`")
	cmd.Flags().StringVar(&r.Site, "site", "", "hold proposals against the site in this `folder` (default the one that was last run)")
	cmd.MarkFlagsMutuallyExclusive("month", "from")
	cmd.RunE = func(*cobra.Command, []string) error {
		r.State = state.folder()
		r.Now = at.orNow()
		today := calendar.Today(r.Now)
		r.First = month.or(today.Add(0, 1-today.Day))
		r.Last = r.First.Add(1, -1)
		switch {
		case r.State == "":
			return errNoState
		case first.text != "":
			r.First = first.value
			r.Last = last.or(today)
		case last.text != "":
			return errors.New("--to needs --from")
		}
		result, err := statement.Of(r)
		switch {
		case err != nil:
			return err
		case format.value == "html":
			return result.HTML(cmd.OutOrStdout())
		case format.value == "csv":
			return answer(format, result, result.CSV())
		}
		return answer(format, result, result.String())
	}
	return cmd
}

func parseMonth(text string) (calendar.Date, error) {
	for _, layout := range []string{"2006-1", "1/2006", "January 2006", "Jan 2006"} {
		if month, err := time.Parse(layout, text); err == nil {
			return calendar.Today(month), nil
		}
	}
	return calendar.Date{}, fmt.Errorf("%q is not a month: write it like 2027-03", text)
}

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
		Short: "Bill a period from the ledger: what was promised, delivered and owed",
		Long: `Statement lists each contract's price, usage, uptime, credits and tax for a month
or a range of days, in the contract's own time zone. A contract whose months run
from its start day is billed for the month that starts in --month. Where
violations keep recurring, it proposes new terms that the farm can carry. It is
safe to use while the enforcer is running.`,
		Example: `  esla statement --state state --month 2027-03
  esla statement --state state --from 2027-03-01 --to 2027-03-14 --contract 'Tartan Paint' --format html`,
		Args: withUsage(cobra.NoArgs),
	}
	var request statement.Request
	state := addStateFlag(cmd, "the state `folder` of the enforcer, or of esla ingest")
	format := addFormatFlag(cmd, "text", "csv", "html")
	month := addParsedFlag(cmd, "month", "month", parseMonth,
		"the month to bill, such as 2027-03 (default the current month so far)")
	first := addDateFlag(cmd, "from", "the first day to bill, in place of a month")
	last := addDateFlag(cmd, "to", "the last day to bill (default today)")
	at := addAtFlagWithUsage(cmd, "charge no price past this date or RFC 3339 time (default now)")
	cmd.Flags().StringVar(&request.Contract, "contract", "", "bill only the contract with this `name`")
	cmd.Flags().StringVar(&request.Site, "site", "",
		"check proposals against the site in this `folder` (default the site that was last run)")
	cmd.MarkFlagsMutuallyExclusive("month", "from")
	cmd.RunE = func(*cobra.Command, []string) error {
		request.State = state.folder()
		if request.State == "" {
			return errNoState
		}
		request.Now = at.orNow()
		today := calendar.Today(request.Now)
		switch {
		case first.given():
			request.First = first.value
			request.Last = last.or(today)
		case last.given():
			return errors.New("--to needs --from")
		default:
			request.First = month.or(today.Add(0, 1-today.Day))
			request.Last = request.First.Add(1, -1)
			request.Span = statement.CurrentMonth
			if month.given() {
				request.Span = statement.Month
			}
		}
		result, err := statement.Of(request)
		if err != nil {
			return err
		}
		switch format.value {
		case "html":
			return result.HTML(cmd.OutOrStdout())
		case "csv":
			return format.print(result, result.CSV())
		}
		return format.print(result, result.String())
	}
	return cmd
}

// parseMonth returns the first day of a month that is written like 2027-03, 3/2027, March 2027 or Mar 2027.
func parseMonth(text string) (calendar.Date, error) {
	for _, layout := range []string{"2006-1", "1/2006", "January 2006", "Jan 2006"} {
		if month, err := time.Parse(layout, text); err == nil {
			return calendar.Today(month), nil
		}
	}
	return calendar.Date{}, fmt.Errorf("%q is not a month: write it like 2027-03", text)
}

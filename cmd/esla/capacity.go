package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"example.com/esla/internal/sales/capacity"
	"example.com/esla/internal/sales/publish"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/validator"
)

func newCapacity() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "capacity [SITE] [DRAFT...]",
		Short: "Chart what is sold, and show how much more can be sold",
		Long: `Capacity charts the farm's peak sold bandwidth for each hour of a week and each
month of a year. It then lists how much of each limit is free throughout the
given dates and hours. Draft contracts count as if they were sold.

It exits with 1 if the site is oversold.`,
		Example: `  esla capacity site --from 2027-03-01 --to 2027-08-31
  esla capacity site --days Mon-Fri --hours 09:00-18:00 --zone Europe/London`,
	}
	at := addAtFlag(cmd)
	format := addFormatFlag(cmd, "text")
	first := addDateFlag(cmd, "from", "the first day to sell (default today)")
	last := addDateFlag(cmd, "to", "the last day to sell (default none)")
	days := addParsedFlag(cmd, "days", "days", calendar.ParseDays,
		"the days of the week, such as Mon-Fri (default all)")
	hours := addParsedFlag(cmd, "hours", "hours", parseHours,
		"the hours of the day, such as 09:00-18:00 (default all)")
	zone := addParsedFlag(cmd, "zone", "zone", calendar.ParseZone,
		"the time zone of the dates, hours and charts (default UTC)")
	chartAll := cmd.Flags().Bool("all", false, "chart every limit")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		daily := hours.or(hourRange{to: calendar.EndOfDay})
		query := capacity.Query{
			From:   at.orNow(),
			Term:   calendar.Term{Start: first.value, End: last.value, Zone: zone.value},
			Window: calendar.Window{Days: days.or(calendar.EveryDay), From: daily.from, To: daily.to, Zone: zone.value},
		}
		if err := query.Check(); err != nil {
			return err
		}
		folder, drafts := splitSiteAndDrafts(args)
		site, err := publish.LoadWithDrafts(folder, drafts, query.From)
		if err != nil {
			return err
		}
		if err := format.requireValid(validator.Validate(site, query.From).RoomAside()); err != nil {
			return err
		}
		report := capacity.Of(site, query)
		if err := format.print(report, report.Text(*chartAll)); err != nil {
			return err
		}
		if report.Oversold() {
			return errFaulty
		}
		return nil
	}
	return cmd
}

// splitSiteAndDrafts interprets the arguments [SITE] [DRAFT...]. If the first is a file, its site is used.
func splitSiteAndDrafts(args []string) (site string, drafts []string) {
	if len(args) == 0 {
		return ".", nil
	}
	if info, err := os.Stat(args[0]); err == nil && !info.IsDir() {
		site, _ = model.SiteOf(args[0])
		return site, args
	}
	return args[0], args[1:]
}

// hourRange is the value of --hours.
type hourRange struct{ from, to calendar.Clock }

func parseHours(text string) (hourRange, error) {
	fromText, toText, found := strings.Cut(strings.ReplaceAll(text, "–", "-"), "-")
	if !found {
		return hourRange{}, fmt.Errorf("%q is not a range of hours: write it like 09:00-18:00", text)
	}
	from, err := calendar.ParseClock(fromText)
	if err != nil {
		return hourRange{}, err
	}
	to, err := calendar.ParseClock(toText)
	if err != nil {
		return hourRange{}, err
	}
	if from == to {
		return hourRange{}, errors.New("the hours begin where they end: for the whole day, leave them out")
	}
	return hourRange{from: from, to: to}, nil
}

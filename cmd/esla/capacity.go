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
		Short: "Chart what is sold, and say how much more can be",
		Long: `Capacity charts the peak of the farm's bandwidth in each hour of a week and each
month of a year, and lists the most that each limit has left throughout the
dates and hours given. Drafts count as if they were sold.

It exits with 1 if the site is oversold.`,
		Example: "  esla capacity site --from 2027-03-01 --to 2027-08-31 --days Mon-Fri --hours 09:00-18:00 --zone Europe/London",
	}
	at := addAtFlag(cmd)
	format := addFormatFlag(cmd, "text")
	first := addParsedFlag(cmd, "from", "date", calendar.ParseDate, "the first day to sell (default today)")
	last := addParsedFlag(cmd, "to", "date", calendar.ParseDate, "the last day to sell (default none)")
	days := addParsedFlag(cmd, "days", "days", calendar.ParseDays, "the days of the week, such as Mon-Fri (default all)")
	hours := addParsedFlag(cmd, "hours", "hours", parseHours, "the hours of the day, such as 09:00-18:00 (default all)")
	zone := addParsedFlag(cmd, "zone", "zone", calendar.ParseZone, "the time zone of the dates, hours and charts (default UTC)")
	all := cmd.Flags().Bool("all", false, "chart every limit")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		open := hours.or([2]calendar.Clock{0, calendar.EndOfDay})
		question := capacity.Query{
			From: at.orNow(), Term: calendar.Term{Start: first.value, End: last.value, Zone: zone.value},
			Window: calendar.Window{Days: days.or(calendar.EveryDay), From: open[0], To: open[1], Zone: zone.value},
		}
		if err := question.Check(); err != nil {
			return err
		}
		if len(args) == 0 {
			args = []string{"."}
		} else if info, err := os.Stat(args[0]); err == nil && !info.IsDir() {
			folder, _ := model.SiteOf(args[0])
			args = append([]string{folder}, args...)
		}
		site, err := publish.With(args[0], args[1:], question.From)
		if err != nil {
			return err
		}
		if err := format.refuse(validator.Validate(site, question.From).RoomAside()); err != nil {
			return err
		}
		result := capacity.Of(site, question)
		if err := answer(format, result, result.Text(*all)); err != nil || !result.Oversold() {
			return err
		}
		return errFaulty
	}
	return cmd
}

func parseHours(text string) (hours [2]calendar.Clock, err error) {
	from, to, found := strings.Cut(strings.ReplaceAll(text, "–", "-"), "-")
	if !found {
		return hours, fmt.Errorf("%q is not a range of hours: write it like 09:00-18:00", text)
	}
	hours[0], err = calendar.ParseClock(from)
	if err == nil {
		hours[1], err = calendar.ParseClock(to)
	}
	if err == nil && hours[0] == hours[1] {
		err = errors.New("the hours begin where they end: for the whole day, leave them out")
	}
	return hours, err
}

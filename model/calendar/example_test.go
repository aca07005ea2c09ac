package calendar_test

import (
	"fmt"
	"time"

	"example.com/esla/model/calendar"
)

// A service has a default level, and another for office hours in New York, which is five hours behind UTC in January.
func ExampleSchedule_Scheduled() {
	weekdays, _ := calendar.ParseDays("Mon-Fri")
	newYork, _ := calendar.ParseZone("America/New_York")
	officeHours := calendar.Window{Days: weekdays, From: 9 * 60, To: 17 * 60, Zone: newYork}

	levels := []string{"Initial", "Office"}
	schedule := calendar.Schedule{
		{Trigger: calendar.ByDefault},
		{Trigger: calendar.ByWindow, Windows: []calendar.Window{officeHours}},
	}

	noon := time.Date(2027, time.January, 4, 12, 0, 0, 0, time.UTC)
	fmt.Println(levels[schedule.Scheduled(calendar.At(noon))])

	next, _ := schedule.NextChange(calendar.Term{}, noon)
	fmt.Println(levels[schedule.Scheduled(calendar.At(next))], "from", next.Format(time.RFC3339))
	// Output:
	// Initial
	// Office from 2027-01-04T14:00:00Z
}

func ExampleParseDate() {
	date, _ := calendar.ParseDate("25 March 2027")
	fmt.Println(date)

	_, err := calendar.ParseDate("03/04/2027")
	fmt.Println(err)
	// Output:
	// 2027-03-25
	// "03/04/2027" could be 3 April 2027 or 4 March 2027: write 2027-04-03 or 2027-03-04
}

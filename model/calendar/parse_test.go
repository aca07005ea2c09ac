package calendar_test

import (
	"fmt"
	"strings"
	"testing"

	"example.com/esla/model/calendar"
)

// wantSpellings checks each text against its canonical form, or, after "error: ",
// a part of the message that refuses it.
func wantSpellings[T fmt.Stringer](t *testing.T, parse func(string) (T, error), cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		got, err := parse(text)
		if message, refused := strings.CutPrefix(want, "error: "); refused {
			if err == nil || !strings.Contains(err.Error(), message) {
				t.Errorf("%q: got %v, %v; want %s", text, got, err, want)
			}
		} else if err != nil || got.String() != want {
			t.Errorf("%q: got %v, %v; want %s", text, got, err, want)
		}
	}
}

func TestParseDate(t *testing.T) {
	const day = "2027-03-25"
	wantSpellings(t, calendar.ParseDate, map[string]string{
		day: day, "2027/3/25": day, "2027.03.25": day, "20270325": day, "25/03/2027": day, "3/25/2027": day,
		"25.3.2027": day, "25 March 2027": day, "MAR 25, 2027": day, "25-Mar-2027": day, "March 25th, 2027": day,
		"Thursday, 25 March 2027": day, "2027-03-25T00:00:00": day, "2027-03-25 00:00": day, "2027–03–25": day,
		"04/04/2027": "2027-04-04", "9999-12-31": "9999-12-31", "2028-02-29": "2028-02-29",
		"03/04/2027":           "error: 3 April 2027 or 4 March 2027: write 2027-04-03 or 2027-03-04",
		"2027-02-29":           "error: not a day of the calendar",
		"2027-25-03":           "error: not a day of the calendar",
		"0000-01-01":           "error: not a day of the calendar",
		"Friday 25 March 2027": "error: not a day of the calendar",
		"25/03/27":             "error: with the year in full",
		"2027-03-25T09:00:00":  "error: not a date",
		"":                     "error: not a date",
	})
}

func TestParseDays(t *testing.T) {
	wantSpellings(t, calendar.ParseDays, map[string]string{
		"Mon-Fri": "Mon-Fri", "monday – FRIDAY": "Mon-Fri", "Mon to Fri": "Mon-Fri", "weekdays": "Mon-Fri",
		"Sun, Sat": "Sat,Sun", "Fri-Mon": "Mon,Fri-Sun", "Tues Thurs": "Tue,Thu", "daily": "Mon-Sun",
		"": "error: not a list of days", "Mon-": "error: not a list of days", "Mo": "error: not a list of days",
	})
}

func TestParseClock(t *testing.T) {
	wantSpellings(t, calendar.ParseClock, map[string]string{
		"9:00": "09:00", "09:30:00": "09:30", "24:00": "24:00", "12 am": "00:00", "12:15PM": "12:15", "6 p.m.": "18:00",
		"9": "error: not a time", "24:01": "error: not a time", "09:60": "error: not a time",
		"13pm": "error: not a time", "09:00:30": "error: not a time",
	})
}

func TestParseZone(t *testing.T) {
	wantSpellings(t, calendar.ParseZone, map[string]string{
		"utc": "UTC", "europe/london": "Europe/London", "AMERICA/NEW YORK": "America/New_York",
		"america/port-au-prince": "America/Port-au-Prince", "etc/gmt+5": "Etc/GMT+5",
		"Local": "error: not a time zone", "": "error: not a time zone", "Mars/Olympus": "error: not a time zone",
		"EST": "error: America/New_York with its summer time", "posixrules": "error: not a time zone",
		"../zoneinfo/UTC": "error: not a time zone",
	})
	one, _ := calendar.ParseZone("Asia/Tokyo")
	if other, _ := calendar.ParseZone("asia/tokyo"); one != other {
		t.Error("two spellings of one zone are not equal")
	}
}

func wantRoundTrip[T interface {
	comparable
	fmt.Stringer
}](t *testing.T, text string, parse func(string) (T, error)) {
	t.Helper()
	if value, err := parse(text); err == nil {
		if again, err := parse(value.String()); err != nil || again != value {
			t.Errorf("%q is %v, which reads as %v, %v", text, value, again, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"2027-03-25", "03/04/2027", "Thu, Mar 25th 2027", "Fri-Mon", "9:30 pm"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		wantRoundTrip(t, text, calendar.ParseDate)
		wantRoundTrip(t, text, calendar.ParseDays)
		wantRoundTrip(t, text, calendar.ParseClock)
	})
}

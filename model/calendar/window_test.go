package calendar_test

import (
	"encoding/json"
	"testing"
	"time"

	"example.com/esla/model/calendar"
)

func decode[T calendar.Window | calendar.Term | calendar.Schedule](t *testing.T, text string) T {
	t.Helper()
	var value T
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func wantAtInstants(t *testing.T, check func(time.Time) bool, cases map[string]bool) {
	t.Helper()
	for text, want := range cases {
		at, err := calendar.ParseInstant(text)
		if err != nil || check(at) != want {
			t.Errorf("at %s: want %v (%v)", text, want, err)
		}
	}
}

func TestWindowPastMidnightBelongsToTheDayItOpens(t *testing.T) {
	window := decode[calendar.Window](t,
		`{"days":"Fri","from":"22:00","to":"02:00","startDate":"2027-01-02","endDate":"2027-01-15"}`)
	wantAtInstants(t, window.Open, map[string]bool{
		"2027-01-02T01:00:00Z": false, // opened on the 1st
		"2027-01-08T01:00:00Z": false, // opened on a Thursday
		"2027-01-08T21:59:59Z": false, "2027-01-08T22:00:00Z": true,
		"2027-01-16T01:59:59Z": true, "2027-01-16T02:00:00Z": false,
		"2027-01-22T22:00:00Z": false,
	})
}

// London's clocks go from 01:00 to 02:00 on 2027-03-28 and from 02:00 to 01:00
// on 2027-10-31, both at 01:00 UTC.
func TestWindowFollowsTheWallClock(t *testing.T) {
	window := decode[calendar.Window](t, `{"days":"Sun","from":"01:00","to":"01:30","zone":"Europe/London"}`)
	wantAtInstants(t, window.Open, map[string]bool{
		"2027-03-21T01:15:00Z": true, "2027-03-28T00:15:00Z": false, "2027-03-28T01:15:00Z": false,
		"2027-10-31T00:15:00Z": true, "2027-10-31T00:45:00Z": false, "2027-10-31T01:15:00Z": true,
	})
}

func TestTermIncludesBothDatesInItsZone(t *testing.T) {
	tokyo := decode[calendar.Term](t, `{"start":"2027-01-01","end":"2027-12-31","zone":"Asia/Tokyo"}`)
	wantAtInstants(t, tokyo.Covers, map[string]bool{
		"2026-12-31T14:59:59Z": false, "2026-12-31T15:00:00Z": true,
		"2027-12-31T14:59:59Z": true, "2027-12-31T15:00:00Z": false,
	})
	// Havana skipped midnight on 2023-03-12: the day began at 01:00.
	havana := decode[calendar.Term](t, `{"start":"2023-03-12","zone":"America/Havana"}`)
	wantAtInstants(t, havana.Covers, map[string]bool{"2023-03-12T04:59:59Z": false, "2023-03-12T05:00:00Z": true})
	leap := decode[calendar.Term](t, `{"end":"2048-12-31","zone":"America/New_York"}`)
	wantAtInstants(t, leap.Ended, map[string]bool{"2049-01-01T04:59:59Z": false, "2049-01-01T05:00:00Z": true})
}

func TestScheduleChoosesLevels(t *testing.T) {
	schedule := decode[calendar.Schedule](t, `[
		{"trigger":"window","windows":[{"days":"daily","from":"08:00","to":"18:00"}]},
		{"trigger":"default"},
		{"trigger":"window","windows":[{"days":"daily","from":"12:00","to":"13:00"}]},
		{"trigger":"constraint","windows":[{"days":"daily","from":"17:00","to":"20:00"}]},
		{"trigger":"on-call"}]`)
	amounts := []int64{50, 10, 5, 70, 20}
	for hour, want := range map[int]struct{ scheduled, neediest int }{
		3:  {scheduled: 1, neediest: 4},
		9:  {scheduled: 0, neediest: 0},
		12: {scheduled: 2, neediest: 4},
		17: {scheduled: 0, neediest: 3},
		19: {scheduled: 1, neediest: 3},
	} {
		now := calendar.At(time.Date(2027, 1, 4, hour, 0, 0, 0, time.UTC))
		scheduled := schedule.Scheduled(now)
		neediest := schedule.Neediest(now, amounts)
		if scheduled != want.scheduled || neediest != want.neediest {
			t.Errorf("at %d:00: scheduled %d and neediest %d, want %+v", hour, scheduled, neediest, want)
		}
	}
	if got := schedule[:1].Scheduled(calendar.At(time.Unix(0, 0))); got != calendar.NoLevel {
		t.Errorf("with no default, level %d is in force outside the window", got)
	}
}

package metered

import (
	"time"

	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// Open returns the times within an interval at which any of some windows is open.
func Open(windows []calendar.Window, during record.Interval) (open record.Times) {
	schedule := calendar.Schedule{{Trigger: calendar.ByWindow, Windows: windows}}
	for from, until := range schedule.Stretches(time.Unix(during.Start, 0), time.Unix(during.End, 0)) {
		if schedule.Scheduled(calendar.At(from)) != calendar.NoLevel {
			open = open.With(record.Interval{Start: from.Unix(), End: until.Unix()})
		}
	}
	return open
}

// slotsOf returns, in order, the slots that hold any of some times. Slots have one length, and one of them starts at
// origin.
func slotsOf(set record.Times, origin, length int64) []record.Interval {
	var slots []record.Interval
	for _, interval := range set {
		for start := slotStart(interval.Start, origin, length); start < interval.End; start += length {
			if len(slots) == 0 || slots[len(slots)-1].Start < start {
				slots = append(slots, record.Interval{Start: start, End: start + length})
			}
		}
	}
	return slots
}

func slotStart(at, origin, length int64) int64 {
	return at - ((at-origin)%length+length)%length
}

package accesslog

import "example.com/esla/model/calendar"

// LongestPause is the seconds by which the times of two lines that follow each other may differ in a log that is in
// use. A line's time may lie that far before that of the line above it, if its request was slow.
const LongestPause = 10 * 60

// RepeatedHour describes the lines that state no zone, and whose times came twice because the clocks were set back.
// It is zero if there are none, or if their order has told the two hours apart.
type RepeatedHour struct {
	// Lines counts them. They were taken to be in the first of the two hours.
	Lines int64
	// Start and Shift are 0 unless the log starts with these lines. Start is the Unix time that the first was given,
	// and Shift is the seconds from the first hour to the second.
	Start, Shift int64
	// IsLeft says that the log goes on after both hours. Silence is then the seconds until its next line, if these
	// lines are in the second hour.
	IsLeft  bool
	Silence int64
}

// wallClock turns the times of one log, as a zone's clocks showed them, into Unix times.
type wallClock struct {
	zone calendar.Zone
	// last is the previous result, or 0.
	last int64
	// lastIfSecond is the other reading of the previous time, if that was taken to be in the first hour, or 0.
	lastIfSecond int64
	repeated     RepeatedHour
}

// instant returns the Unix time of a wall time. The clocks show an hour twice when they are set back, and only the
// order of the lines tells the two apart: the second begins when the times jump backward.
func (c *wallClock) instant(wall int64) int64 {
	first, second := c.readings(wall)
	at := first
	if first < c.last-LongestPause {
		at = second
	}
	switch {
	case at < second:
		if c.last == 0 {
			c.repeated.Start = first
			c.repeated.Shift = second - first
		}
		c.repeated.Lines++
		c.lastIfSecond = second
	case c.lastIfSecond == 0:
	case first < second:
		c.repeated = RepeatedHour{}
		c.lastIfSecond = 0
	case at > c.lastIfSecond:
		c.repeated.IsLeft = true
		c.repeated.Silence = at - c.lastIfSecond
		c.lastIfSecond = 0
	}
	c.last = at
	return at
}

// readings returns the first and the last Unix time at which the clocks showed a wall time.
func (c *wallClock) readings(wall int64) (first, second int64) {
	const day = 24 * 60 * 60
	offsetBefore, _ := c.zone.Offset(wall - day)
	offsetAfter, _ := c.zone.Offset(wall + day)
	first = wall - offsetBefore
	second = wall - offsetAfter
	if first == second {
		return first, second
	}
	if offset, _ := c.zone.Offset(second); offset != offsetAfter {
		return first, first
	}
	if offset, _ := c.zone.Offset(first); offset != offsetBefore {
		return second, second
	}
	return first, second
}

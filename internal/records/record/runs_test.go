package record

import (
	"testing"
	"time"
)

// From 2 to 45, at least one dispatcher runs from 2 to 20 and from 30 to 45.
func TestRunsOfSeveralDispatchersCountOnce(t *testing.T) {
	at := func(second int64) time.Time { return time.Unix(second, 0) }
	runs := Runs{
		"a": {{Start: at(0), End: at(10)}, {Start: at(30), End: at(50)}},
		"b": {{Start: at(5), End: at(20)}, {Start: at(35), End: at(40)}},
	}
	if got := runs.Measured([]string{"a", "b"}, at(2), at(45)); got != (18+15)*time.Second {
		t.Errorf("got %v", got)
	}
}

package record

import (
	"testing"

	"example.com/esla/enforcer/config"
)

func TestFormatValueRoundsTowardTheWorseValue(t *testing.T) {
	for _, c := range []struct {
		kind  string
		value float64
		want  string
	}{
		{config.Reliability, 0.999, "99.9%"},
		{config.Reliability, 0.99899999, "99.8999%"},
		{config.MeanResponse, 0.20001, "200.1 ms"},
		{config.MaximumThroughput, 5.001, "5.01/s"},
		{config.MaximumThroughput, 0, "0/s"},
	} {
		if got := FormatValue(c.kind, c.value); got != c.want {
			t.Errorf("%s of %v is %q, want %q", c.kind, c.value, got, c.want)
		}
	}
}

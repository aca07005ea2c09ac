package demo_test

import (
	"log/slog"
	"regexp"
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/demo"
	"example.com/esla/internal/testkit"
)

// Measured rates depend on the machine, so this checks only that traffic passed.
func TestDemoRunsEveryStage(t *testing.T) {
	var out strings.Builder
	testkit.Check(t, demo.Run(t.Context(), &out, 500*time.Millisecond, false, slog.New(slog.DiscardHandler)))
	const positiveRate = ` +(0\.0[1-9]|0\.[1-9]\d|[1-9]\d*\.\d\d)\n`
	for _, want := range []string{
		`peak 7 MB/s of 10 MB/s`,
		`\n +farm\.xml:4:5: error: guarantees exceed the farm's 10 MB/s by 2 MB/s`,
		`dispatchers/127\.0\.2\.2/admission\.json`,
		`Bottomless Biscuits +20 +4 +2\.00 +10\.00 +6\.00` + positiveRate,
		`Dragon Radio +40 +1 +3\.00 +3\.00 +3\.00` + positiveRate,
		`Canned Clouds +30 +24 +1\.00 +10\.00 +4\.00` + positiveRate,
	} {
		if !regexp.MustCompile(want).MatchString(out.String()) {
			t.Errorf("no %s in:\n%s", want, &out)
		}
	}
}

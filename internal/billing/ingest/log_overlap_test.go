package ingest

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
)

func TestMain(m *testing.M) { testkit.SeededMain(m) }

// Two servers log the same health checks among their own requests, some of which come in bursts of equal lines. Pieces
// of both logs are ingested in any order, and the ledger must have each line of their union once.
func TestPiecesOfTwoServersLogsAddUpToTheirUnion(t *testing.T) {
	const unit = 30 // Pieces start and end at multiples of this, so two share many lines or none.
	rapid.Check(t, func(rt *rapid.T) {
		units := rapid.SampledFrom([]int{4, 50}).Draw(rt, "units")
		burst := rapid.IntRange(1, 3).Draw(rt, "burst")
		lineOf := func(server, i int) string {
			if i%5 == 0 {
				return commonLine(i, "/health", 200, 1)
			}
			return commonLine(i/burst*burst, fmt.Sprint("/", server), 200, 1000)
		}
		var logs []string
		given := map[[2]int]string{}
		for range rapid.IntRange(2, 6).Draw(rt, "pieces") {
			server := rapid.IntRange(0, 1).Draw(rt, "server")
			from := rapid.IntRange(0, units-1).Draw(rt, "from")
			until := rapid.IntRange(from+1, units).Draw(rt, "until")
			var log strings.Builder
			for i := from * unit; i < until*unit; i++ {
				given[[2]int{server, i}] = lineOf(server, i)
				log.WriteString(lineOf(server, i))
			}
			logs = append(logs, log.String())
		}
		var want int64
		for _, line := range given {
			want++
			if !strings.Contains(line, "/health") {
				want += 999
			}
		}

		s := newLogSite(t, "shop:"+webService("127.0.0.1 80"))
		s.run(logs...)
		if got := s.total("shop", record.BytesOut); got != want {
			rt.Fatalf("got %d bytes, want %d", got, want)
		}
	})
}

func FuzzUnpackOutline(f *testing.F) {
	sample := outline{
		marks:   []mark{{line: 0, own: 7}, {line: 300, own: 1 << 63, before: 99, isJoint: true}},
		partial: partialLine{Length: 60, Hash: 5, BytesOut: 12},
	}
	f.Add(sample.pack())
	f.Add(sample.pack()[:30])
	f.Fuzz(func(t *testing.T, packed []byte) {
		got, err := unpackOutline(packed)
		if slices.Equal(packed, sample.pack()) {
			if diff := cmp.Diff(sample, got, cmp.AllowUnexported(outline{}, mark{})); diff != "" {
				t.Error(err, diff)
			}
		}
		if err == nil && got.lines() < int64(len(got.marks)) {
			t.Errorf("%d marks in %d lines", len(got.marks), got.lines())
		}
	})
}

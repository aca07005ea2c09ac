package ledger

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestMinutesSumInAnyOrderAndStaySmall(t *testing.T) {
	const first, count = 1_780_000_020, 500 // first is a whole minute.
	random := rand.New(rand.NewPCG(1, 2))
	var minutes Minutes
	want := map[int64]Minute{}
	for range 50_000 {
		start := first + 60*random.Int64N(count)
		size := random.Int64N(1000)
		minutes.Add(start+random.Int64N(60), Minute{Requests: 1, Errors: size % 2, BytesOut: size, BytesIn: 3})
		sum := want[start]
		want[start] = Minute{sum.Requests + 1, sum.Errors + size%2, sum.BytesOut + size, sum.BytesIn + 3}
	}
	if len(minutes.packed) > 25*count {
		t.Errorf("%d minutes take %d bytes", count, len(minutes.packed))
	}
	var starts []int64
	for start := range minutes.All() {
		starts = append(starts, start)
	}
	diff := cmp.Diff(want, maps.Collect(minutes.All()))
	if diff != "" || !slices.Equal(starts, slices.Sorted(maps.Keys(want))) {
		t.Error(starts, diff)
	}
}

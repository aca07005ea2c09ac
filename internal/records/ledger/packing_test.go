package ledger

import (
	"slices"
	"testing"

	"example.com/esla/internal/records/record"
)

// FuzzUnpackCounts checks that damaged bytes cause no panic, and that whatever is read survives packing again.
func FuzzUnpackCounts(f *testing.F) {
	f.Add(packCounts(midnight, []record.Count{
		{Interval: span(0, 300), Amount: 1 << 50, Per: 300},
		{Interval: span(300, 600), Amount: 3, Per: 300},
		{Interval: span(610, 86400), Amount: 7, Per: 100_000},
	}))
	f.Fuzz(func(t *testing.T, packed []byte) {
		counts, err := unpackCounts(nil, midnight, packed)
		if err != nil {
			return
		}
		again, err := unpackCounts(nil, midnight, packCounts(midnight, counts))
		if err != nil || !slices.Equal(again, counts) {
			t.Errorf("%v became %v, with the error %v", counts, again, err)
		}
	})
}

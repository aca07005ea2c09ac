package house_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"example.com/esla/internal/house"
	"example.com/esla/internal/testkit"
	"example.com/esla/schema"
)

func TestEveryPlaceOfAContractHasAPathInTheList(t *testing.T) {
	reached := map[*schema.Place]bool{schema.Contract.Top(): true}
	for _, path := range house.Paths() {
		for _, place := range house.Places(path.Text) {
			reached[place] = true
		}
	}
	for place := range schema.Contract.Top().All() {
		if !reached[place] {
			t.Errorf("no path names %s", place.Path())
		}
	}
}

func TestEveryPlaceCanBeNamedAlone(t *testing.T) {
	for place := range schema.Contract.Top().All() {
		if got := house.Places("ESLA/" + place.Path()); place.Parent != nil && (len(got) != 1 || got[0] != place) {
			t.Errorf("ESLA/%s names %d places", place.Path(), len(got))
		}
	}
}

// Each line of released-places.txt has the full path of a place in the first release, and then the fewest of its last
// steps that made a valid path there. That release gave a path the meaning of every place that ends in it.
func TestReleasedPathsNameTheSamePlaces(t *testing.T) {
	text, err := os.ReadFile("testdata/released-places.txt")
	testkit.Check(t, err)
	want := map[string][]string{}
	for line := range strings.Lines(string(text)) {
		full, shortest, _ := strings.Cut(strings.TrimSpace(line), " ")
		for path := full; len(path) >= len(shortest); _, path, _ = strings.Cut(path, "/") {
			want[path] = append(want[path], full)
		}
	}
	if len(want["Port"]) != 4 {
		t.Fatalf("the file gives Port the places %q, want one in each kind of service", want["Port"])
	}
	for path, places := range want {
		var got []string
		for _, place := range house.Places(path) {
			got = append(got, place.Path())
		}
		if !slices.Equal(got, places) {
			t.Errorf("%s names %q, and was released as %q", path, got, places)
		}
	}
}

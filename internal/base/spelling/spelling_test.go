package spelling_test

import (
	"testing"

	"example.com/esla/internal/base/spelling"
)

func TestNearest(t *testing.T) {
	names := []string{"Port", "Priority", "Report", "MaximumBandwidth"}
	for word, want := range map[string]string{
		"PORT": "Port", "Prot": "Port", "Priorty": "Priority", "MaximumBandwith": "MaximumBandwidth",
		"Colour": "", "X": "",
	} {
		if got, _ := spelling.Nearest(word, names); got != want {
			t.Errorf("%q: got %q, want %q", word, got, want)
		}
	}
}

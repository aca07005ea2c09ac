// Package spelling finds the name that a misspelt one was meant to be, and
// joins names for a sentence.
package spelling

import (
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest gives the candidate closest to word, if one is close enough to be a
// slip: a difference of letter case, or of about one letter in three.
func Nearest(word string, candidates []string) (nearest string, found bool) {
	const mostEdits = 3
	word = strings.ToLower(word)
	best := min(mostEdits, (len(word)+2)/3) + 1
	for _, candidate := range candidates {
		if max(len(word)-len(candidate), len(candidate)-len(word)) >= best {
			continue
		}
		if distance := levenshtein.ComputeDistance(word, strings.ToLower(candidate)); distance < best {
			nearest, best, found = candidate, distance, true
		}
	}
	return nearest, found
}

// Join lists names as prose does: "a, b or c".
func Join(names []string, conjunction string) string {
	last := len(names) - 1
	if last < 1 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:last], ", ") + " " + conjunction + " " + names[last]
}

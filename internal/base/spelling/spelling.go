// Package spelling suggests corrections for misspelt names, and has the English grammar that messages need: lists,
// plurals and articles.
package spelling

import (
	"strconv"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the candidate closest to word, if it is close enough for word to be a typo: a difference of letter
// case, or of about one letter in three.
func Nearest(word string, candidates []string) (nearest string, found bool) {
	const maxEdits = 3
	word = strings.ToLower(word)
	best := min(maxEdits, (len(word)+2)/3) + 1
	for _, candidate := range candidates {
		if max(len(word)-len(candidate), len(candidate)-len(word)) >= best {
			continue
		}
		if distance := levenshtein.ComputeDistance(word, strings.ToLower(candidate)); distance < best {
			nearest = candidate
			best = distance
			found = true
		}
	}
	return nearest, found
}

// Join returns names as a list in prose: "a, b or c".
func Join(names []string, conjunction string) string {
	last := len(names) - 1
	if last < 1 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:last], ", ") + " " + conjunction + " " + names[last]
}

// SplitAdvice splits a parser's error into what is wrong and what to write instead. The fix is empty unless the
// error ends in ": write …".
func SplitAdvice(err error) (message, fix string) {
	message = err.Error()
	if i := strings.LastIndex(message, ": write "); i > strings.LastIndex(message, `"`) {
		return message[:i], message[i+len(": "):]
	}
	return message, ""
}

// Count returns a number with its noun: "1 level", "3 levels".
func Count(n int, noun string) string {
	if n != 1 {
		noun = Plural(noun)
	}
	return strconv.Itoa(n) + " " + noun
}

// Plural returns the plural of a regular noun. esla's messages have no others.
func Plural(noun string) string {
	if strings.HasSuffix(noun, "s") {
		return noun + "es"
	}
	return noun + "s"
}

// WithArticle returns a noun with its indefinite article. A noun in capitals is taken to be read letter by letter:
// "an FTP site".
func WithArticle(noun string) string {
	if strings.IndexAny(noun, "aeiouAEFHILMNORSX") == 0 && !strings.HasPrefix(noun, "us") {
		return "an " + noun
	}
	return "a " + noun
}

// LowerFirst returns a label with a lower-case first letter, for use within a sentence. An abbreviation keeps its
// capitals.
func LowerFirst(label string) string {
	if len(label) < 2 || unicode.IsUpper(rune(label[1])) {
		return label
	}
	return strings.ToLower(label[:1]) + label[1:]
}

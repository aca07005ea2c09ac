// Package spelling finds the name that a misspelt one was meant to be, and
// puts names and numbers into sentences.
package spelling

import (
	"strconv"
	"strings"
	"unicode"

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
			nearest = candidate
			best = distance
			found = true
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

// Advice splits a parser's error into what is wrong and, if it ends with one
// after a colon, what to write instead.
func Advice(err error) (message, fix string) {
	message = err.Error()
	if i := strings.LastIndex(message, ": write "); i > strings.LastIndex(message, `"`) {
		return message[:i], message[i+len(": "):]
	}
	return message, ""
}

// Count gives a number with its noun: "1 level", "3 levels".
func Count(n int, noun string) string {
	if n != 1 {
		noun = Plural(noun)
	}
	return strconv.Itoa(n) + " " + noun
}

// Plural is for the regular nouns, which are all that esla has.
func Plural(noun string) string {
	if strings.HasSuffix(noun, "s") {
		return noun + "es"
	}
	return noun + "s"
}

// A puts the indefinite article before a noun, which is spelt out if it is in capitals.
func A(noun string) string {
	if strings.IndexAny(noun, "aeiouAEFHILMNORSX") == 0 && !strings.HasPrefix(noun, "us") {
		return "an " + noun
	}
	return "a " + noun
}

// Lower makes a label part of a sentence. An abbreviation keeps its capitals.
func Lower(label string) string {
	if len(label) < 2 || unicode.IsUpper(rune(label[1])) {
		return label
	}
	return strings.ToLower(label[:1]) + label[1:]
}

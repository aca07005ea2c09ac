package view

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// identify makes, of some names, one that is safe in every syntax and as a file's.
// It starts with what is legible of them, and ends with a digest of them whole.
// So names that clean to the same stay distinct, and no other contract's coming
// or going can change it.
func identify(names ...string) string {
	const mostLegible = 27
	legible := make([]byte, 0, mostLegible+1)
	for _, r := range norm.NFD.String(strings.Join(names, " ")) {
		r = unicode.ToLower(r)
		switch {
		case len(legible) == mostLegible || unicode.Is(unicode.Mn, r):
		case r >= 'a' && r <= 'z' || r >= '0' && r <= '9':
			legible = append(legible, byte(r))
		case len(legible) > 0 && legible[len(legible)-1] != '-':
			legible = append(legible, '-')
		}
	}
	start := strings.TrimSuffix(string(legible), "-")
	if start == "" {
		start = "x"
	}
	return start + "-" + digestOf(6, names...)
}

func digestOf(bytes int, names ...string) string {
	digest := sha256.Sum256([]byte(strings.Join(names, "\x00")))
	return hex.EncodeToString(digest[:bytes])
}

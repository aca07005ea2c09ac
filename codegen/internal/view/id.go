package view

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// idOf returns an identifier for some names that is safe in every target's syntax and as a file name. The
// identifier is a readable slug followed by a digest of the whole names. So names with the same slug stay
// distinct, and adding or removing another contract never changes an identifier.
func idOf(names ...string) string {
	const maxSlugLength = 27
	slug := make([]byte, 0, maxSlugLength+1)
	for _, r := range norm.NFD.String(strings.Join(names, " ")) {
		if len(slug) == maxSlugLength {
			break
		}
		r = unicode.ToLower(r)
		switch {
		case unicode.Is(unicode.Mn, r): // an accent, which is dropped
		case r >= 'a' && r <= 'z' || r >= '0' && r <= '9':
			slug = append(slug, byte(r))
		case len(slug) > 0 && slug[len(slug)-1] != '-':
			slug = append(slug, '-')
		}
	}
	prefix := strings.TrimSuffix(string(slug), "-")
	if prefix == "" {
		prefix = "x"
	}
	return prefix + "-" + digestOf(names...)
}

// digestOf returns 12 hexadecimal digits of the SHA-256 of some names.
func digestOf(names ...string) string {
	digest := sha256.Sum256([]byte(strings.Join(names, "\x00")))
	return hex.EncodeToString(digest[:6])
}

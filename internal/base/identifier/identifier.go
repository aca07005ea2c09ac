// Package identifier makes the names that generated files give to contracts, services, listeners and pools. Access logs
// carry the same names, so the templates and the reader of logs share them.
package identifier

import (
	"crypto/sha256"
	"encoding/hex"
	"net/netip"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Of returns an identifier for some names that is safe in every target's syntax and as a file name. The
// identifier is a readable slug followed by a digest of the whole names. So names with the same slug stay
// distinct, and adding or removing another contract never changes an identifier.
func Of(names ...string) string {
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
	return prefix + "-" + Digest(names...)
}

// Digest returns 12 hexadecimal digits of the SHA-256 of some names.
func Digest(names ...string) string {
	digest := sha256.Sum256([]byte(strings.Join(names, "\x00")))
	return hex.EncodeToString(digest[:6])
}

// OfListener returns the identifier of the listener on an address, which HAProxy calls a frontend.
func OfListener(at netip.AddrPort) string { return Of(at.String()) }

// OfUpstream returns the identifier of a pool's servers, which HAProxy calls a backend. The port is the service's if
// some server of the pool states none, and otherwise 0.
func OfUpstream(pool string, isHTTP bool, port uint16) string {
	mode := "tcp"
	if isHTTP {
		mode = "http"
	}
	return Of(pool, mode, strconv.Itoa(int(port)))
}

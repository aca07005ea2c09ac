package console

import (
	"crypto/subtle"
	"net/http"
	"strings"

	"example.com/esla/internal/base/address"
)

// requireToken requires the bearer token for every change, and for every read that is not from the local host. The
// token is never a cookie, so another site cannot make a browser send it.
func requireToken(token string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		presented, _ := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
		hasToken := subtle.ConstantTimeCompare([]byte(presented), []byte(token)) == 1
		isLocalRead := r.Method != http.MethodPost && isLocal(r)
		if hasToken || isLocalRead {
			next.ServeHTTP(w, r)
			return
		}
		w.Header().Set("WWW-Authenticate", `Bearer realm="esla"`)
		const message = "this needs the token, which is in the file token of the enforcer's state folder"
		http.Error(w, message, http.StatusUnauthorized)
	})
}

// isLocal reports whether a request came directly from the local host. It is false for a request that a proxy has
// forwarded, and for a DNS rebinding attack, in which the Host header is not a loopback name.
func isLocal(r *http.Request) bool {
	for _, header := range []string{"Forwarded", "X-Forwarded-For", "X-Real-Ip"} {
		if r.Header[header] != nil {
			return false
		}
	}
	return address.IsLoopback(r.RemoteAddr) && address.IsLoopback(r.Host)
}

// withSecurityHeaders stops the page from loading anything from another origin, and other pages from framing it.
func withSecurityHeaders(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy",
			"default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
		w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "no-referrer")
		w.Header().Set("Cache-Control", "no-store")
		next.ServeHTTP(w, r)
	})
}

package console

import (
	"crypto/subtle"
	"net/http"
	"strings"

	"example.com/esla/internal/base/address"
)

// guard wants the token for a change, and for any reading but that of this host's own users.
// The token is never a cookie, so no other site can have a browser send it.
func (s Setup) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		shown, _ := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer ")
		if subtle.ConstantTimeCompare([]byte(shown), []byte(s.Token)) == 1 || r.Method != http.MethodPost && local(r) {
			next.ServeHTTP(w, r)
			return
		}
		w.Header().Set("WWW-Authenticate", `Bearer realm="esla"`)
		http.Error(w, "this needs the token, which is in the file token of the enforcer's state folder", http.StatusUnauthorized)
	})
}

// local is false of a request that a proxy has passed on, and of one from a page whose
// own name has been pointed at loopback.
func local(r *http.Request) bool {
	for _, header := range []string{"Forwarded", "X-Forwarded-For", "X-Real-Ip"} {
		if r.Header[header] != nil {
			return false
		}
	}
	return address.IsLoopback(r.RemoteAddr) && address.IsLoopback(r.Host)
}

// confine keeps the page from loading anything from elsewhere, and other pages from framing it.
func confine(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Security-Policy", "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
		w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Referrer-Policy", "no-referrer")
		w.Header().Set("Cache-Control", "no-store")
		next.ServeHTTP(w, r)
	})
}

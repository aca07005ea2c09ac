package proxy

import (
	"fmt"
	"hash/crc32"
	"net/http"

	"example.com/esla/enforcer/config"
)

const sessionHeader = "Esla-Session"

// cookieName differs by service, because browsers share cookies between ports.
func cookieName(id config.ServiceID) string {
	return fmt.Sprintf("esla-%08x", crc32.ChecksumIEEE([]byte(id.String())))
}

// session gives a request's token, and the part of the service that issued it, or -1.
func (r *route) session(request *http.Request) (token string, part int) {
	if !r.parts[0].HasSessions() {
		return "", -1
	}
	token = request.Header.Get(sessionHeader)
	if cookie, err := request.Cookie(cookieName(r.parts[0].ServiceID)); err == nil && token == "" {
		token = cookie.Value
	}
	for part, service := range r.parts {
		if service.Issued(token) {
			return token, part
		}
	}
	return "", -1
}

// offerToken tells a user the session that a request has opened.
func (e *exchange) offerToken(header http.Header) {
	if token := e.visit.NewToken; token != "" {
		header.Set(sessionHeader, token)
		header.Add("Set-Cookie", (&http.Cookie{
			Name: cookieName(e.service.ServiceID), Value: token, Path: "/", HttpOnly: true, Secure: e.request.TLS != nil, SameSite: http.SameSiteLaxMode,
		}).String())
		header.Add("Cache-Control", "private") // or a cache would give it to others
	}
}

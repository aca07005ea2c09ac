package proxy

import (
	"fmt"
	"hash/crc32"
	"net/http"

	"example.com/esla/enforcer/config"
)

// sessionHeader carries the session token for clients that do not keep cookies. It takes precedence over the cookie.
const sessionHeader = "Esla-Session"

// cookieName returns the name of a service's session cookie. Each service has its own, because browsers share cookies
// between ports.
func cookieName(id config.ServiceID) string {
	return fmt.Sprintf("esla-%08x", crc32.ChecksumIEEE([]byte(id.String())))
}

// findSession returns the session ID in a request's token, and the index of the instance that issued the token. If the
// request has no valid token, the ID is 0 and the index is -1.
func (r *route) findSession(request *http.Request) (id uint64, issuer int) {
	if !r.instances[0].HasSessions() {
		return 0, -1
	}
	token := request.Header.Get(sessionHeader)
	if cookie, err := request.Cookie(cookieName(r.instances[0].ServiceID)); err == nil && token == "" {
		token = cookie.Value
	}
	for i, service := range r.instances {
		if id := service.SessionID(token); id != 0 {
			return id, i
		}
	}
	return 0, -1
}

// setSessionToken adds the session token to a response's header, if the client does not have that token yet.
func (e *exchange) setSessionToken(header http.Header) {
	token := e.request.NewToken
	if token == "" {
		return
	}
	cookie := http.Cookie{
		Name:     cookieName(e.service.ServiceID),
		Value:    token,
		Path:     "/",
		HttpOnly: true,
		Secure:   e.inbound.TLS != nil,
		SameSite: http.SameSiteLaxMode,
	}
	header.Set(sessionHeader, token)
	header.Add("Set-Cookie", cookie.String())
	header.Add("Cache-Control", "private") // otherwise a shared cache would give the token to other clients
}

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

// sessionToken returns a request's session token, and the index of the instance that issued it. If the request has no
// valid token, the index is -1.
func (r *route) sessionToken(request *http.Request) (token string, issuer int) {
	if !r.instances[0].HasSessions() {
		return "", -1
	}
	token = request.Header.Get(sessionHeader)
	if cookie, err := request.Cookie(cookieName(r.instances[0].ServiceID)); err == nil && token == "" {
		token = cookie.Value
	}
	for i, service := range r.instances {
		if service.Issued(token) {
			return token, i
		}
	}
	return "", -1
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

package gate

import (
	"mime"
	"net/http"
	"path"
	"slices"
	"strings"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/address"
)

// Classify returns the index of the first class that matches a request, or len(classes) if none does. It also returns
// the client's priority within that class.
func Classify(classes []config.Class, r *http.Request) (class, clientPriority int) {
	for i := range classes {
		if inClass(&classes[i], r) {
			return i, priorityIn(&classes[i], r)
		}
	}
	return len(classes), config.UsualPriority
}

// IsRetryable reports whether a request that got no answer is safe to send again: it is a GET, HEAD or OPTIONS, which
// are idempotent, and has no body that the first attempt would have consumed.
func IsRetryable(r *http.Request) bool {
	safeMethod := r.Method == http.MethodGet || r.Method == http.MethodHead || r.Method == http.MethodOptions
	return safeMethod && r.Body == nil
}

// inClass reports whether a request meets any of a class's matches. A class with no matches takes every request.
func inClass(class *config.Class, r *http.Request) bool {
	if len(class.Matches) == 0 {
		return true
	}
	return slices.ContainsFunc(class.Matches, func(m config.Match) bool { return matches(m, r) })
}

// priorityIn returns the priority of the first of a class's user types whose header the request has.
func priorityIn(class *config.Class, r *http.Request) int {
	for _, userType := range class.UserTypes {
		if hasHeader(userType.Header, r.Header) {
			return userType.Priority
		}
	}
	return config.UsualPriority
}

// matches reports whether a request meets every condition that m states.
func matches(m config.Match, r *http.Request) bool {
	return (m.Method == "" || m.Method == r.Method) &&
		(m.Path == "" || glob(m.Path, normalisePath(r.URL.Path))) &&
		(m.Host == "" || glob(m.Host, address.RequestHost(r.Host))) &&
		(m.Header == "" || hasHeader(m.Header, r.Header)) &&
		(m.SOAPAction == "" || glob(m.SOAPAction, soapAction(r.Header)))
}

// normalisePath returns a path as a server will resolve it, so that /cart/../search does not match /cart/*.
func normalisePath(p string) string {
	clean := path.Clean("/" + p)
	if strings.HasSuffix(p, "/") && clean != "/" {
		return clean + "/"
	}
	return clean
}

// hasHeader reports whether a header meets a condition, which is either "Name" or "Name: pattern".
func hasHeader(condition string, header http.Header) bool {
	name, pattern, hasPattern := strings.Cut(condition, ":")
	for _, value := range header.Values(name) {
		if !hasPattern || glob(strings.TrimSpace(pattern), value) {
			return true
		}
	}
	return false
}

// soapAction returns SOAP 1.1's SOAPAction header, or else SOAP 1.2's action parameter of the content type.
func soapAction(header http.Header) string {
	if action := header.Get("SOAPAction"); action != "" {
		return strings.Trim(action, `"`)
	}
	_, parameters, _ := mime.ParseMediaType(header.Get("Content-Type"))
	return parameters["action"]
}

// glob reports whether text matches a pattern in which * stands for any text, and no other character is special.
func glob(pattern, text string) bool {
	prefix, pattern, hasStar := strings.Cut(pattern, "*")
	if !hasStar {
		return text == prefix
	}
	text, found := strings.CutPrefix(text, prefix)
	if !found {
		return false
	}
	for {
		literal, rest, hasStar := strings.Cut(pattern, "*")
		if !hasStar {
			return strings.HasSuffix(text, literal)
		}
		_, text, found = strings.Cut(text, literal)
		if !found {
			return false
		}
		pattern = rest
	}
}

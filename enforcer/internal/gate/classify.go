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

// Classify gives the index of a request's class, which is len(classes) if none
// takes it, and the priority of its user.
func Classify(classes []config.Class, r *http.Request) (class, user int) {
	for i := range classes {
		c := &classes[i]
		if len(c.Matches) > 0 && !slices.ContainsFunc(c.Matches, func(m config.Match) bool { return matches(m, r) }) {
			continue
		}
		for _, u := range c.UserTypes {
			if hasHeader(u.Header, r.Header) {
				return i, u.Priority
			}
		}
		return i, config.UsualPriority
	}
	return len(classes), config.UsualPriority
}

// Repeatable reports whether a request may be sent again, when it got no answer.
func Repeatable(r *http.Request) bool {
	return r.Body == nil && (r.Method == http.MethodGet || r.Method == http.MethodHead || r.Method == http.MethodOptions)
}

func matches(m config.Match, r *http.Request) bool {
	return (m.Method == "" || m.Method == r.Method) &&
		(m.Path == "" || glob(m.Path, resolved(r.URL.Path))) &&
		(m.Host == "" || glob(m.Host, address.RequestHost(r.Host))) &&
		(m.Header == "" || hasHeader(m.Header, r.Header)) &&
		(m.SOAPAction == "" || glob(m.SOAPAction, soapAction(r.Header)))
}

// resolved gives a path as a server will take it, so that /cart/../search is not
// in the class of /cart/*.
func resolved(p string) string {
	clean := path.Clean("/" + p)
	if strings.HasSuffix(p, "/") && clean != "/" {
		return clean + "/"
	}
	return clean
}

func hasHeader(wanted string, header http.Header) bool {
	name, pattern, valued := strings.Cut(wanted, ":")
	return slices.ContainsFunc(header.Values(name), func(value string) bool { return !valued || glob(strings.TrimSpace(pattern), value) })
}

// soapAction reads SOAP 1.1's header, or else 1.2's parameter.
func soapAction(header http.Header) string {
	if action := header.Get("SOAPAction"); action != "" {
		return strings.Trim(action, `"`)
	}
	_, parameters, _ := mime.ParseMediaType(header.Get("Content-Type"))
	return parameters["action"]
}

// glob matches a pattern in which * stands for anything, and nothing else is special.
func glob(pattern, text string) bool {
	first, rest, wild := strings.Cut(pattern, "*")
	text, starts := strings.CutPrefix(text, first)
	if !wild || !starts {
		return starts && text == ""
	}
	for {
		middle, more, wild := strings.Cut(rest, "*")
		if !wild {
			return strings.HasSuffix(text, middle)
		}
		var found bool
		_, text, found = strings.Cut(text, middle)
		if !found {
			return false
		}
		rest = more
	}
}

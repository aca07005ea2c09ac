package address

import (
	"fmt"
	"iter"
	"net"
	"regexp"
	"strings"

	"golang.org/x/net/idna"
)

// dnsPattern matches a DNS name. The last label must not be a number, or a mistyped IP address would match.
var dnsPattern = regexp.MustCompile(`^(\w([\w-]{0,61}\w)?\.)*(\w[\w-]{0,61})?[a-z]([\w-]{0,61}\w)?$`)

var toASCII = idna.New(idna.MapForLookup(), idna.StrictDomainName(false))

// dnsName returns a name in lower-case ASCII with no final dot, and reports whether it is a valid DNS name.
func dnsName(text string) (string, bool) {
	name, err := toASCII.ToASCII(strings.TrimSuffix(text, "."))
	return name, err == nil && len(name) <= 253 && dnsPattern.MatchString(name)
}

// ParseHost reads a name that an HTTP service answers to, and returns it as clients send it. *.shop.example is every
// name below shop.example.
func ParseHost(text string) (string, error) {
	domain, wildcard := strings.CutPrefix(text, "*.")
	if wildcard {
		if name, ok := dnsName(domain); ok {
			return "*." + name, nil
		}
	} else if name, err := ParseMachine(text); err == nil {
		return name, nil
	}
	return "", fmt.Errorf(
		"%q is not a host name: write it like www.shop.example or *.shop.example, with no port", text)
}

// RequestHost returns the name in a Host header, in the form that ParseHost returns.
func RequestHost(header string) string {
	if name, _, err := net.SplitHostPort(header); err == nil {
		header = name
	}
	return strings.ToLower(strings.TrimSuffix(strings.Trim(header, "[]"), "."))
}

// AnyHost is the pattern of a service that names no hosts.
const AnyHost = ""

// Patterns yields the host patterns that match a name or cover a wildcard, from the most specific, which is host
// itself, to AnyHost.
func Patterns(host string) iter.Seq[string] {
	return func(yield func(string) bool) {
		if host != AnyHost && !yield(host) {
			return
		}
		domain := strings.TrimPrefix(host, "*.")
		for {
			_, parent, found := strings.Cut(domain, ".")
			if !found {
				yield(AnyHost)
				return
			}
			if !yield("*." + parent) {
				return
			}
			domain = parent
		}
	}
}

package address

import (
	"fmt"
	"iter"
	"net"
	"regexp"
	"strings"

	"golang.org/x/net/idna"
)

// The last label must not be a number, or a mistyped IP address would pass.
var dnsShape = regexp.MustCompile(`^(\w([\w-]{0,61}\w)?\.)*(\w[\w-]{0,61})?[a-z]([\w-]{0,61}\w)?$`)

var toASCII = idna.New(idna.MapForLookup(), idna.StrictDomainName(false))

func dnsName(text string) (string, bool) {
	name, err := toASCII.ToASCII(strings.TrimSuffix(text, "."))
	return name, err == nil && len(name) <= 253 && dnsShape.MatchString(name)
}

// ParseHost reads a name that an HTTP service answers to, and gives it as
// clients send it. *.shop.example is every name below shop.example.
func ParseHost(text string) (string, error) {
	if domain, wildcard := strings.CutPrefix(text, "*."); !wildcard {
		if name, err := ParseMachine(text); err == nil {
			return name, nil
		}
	} else if name, ok := dnsName(domain); ok {
		return "*." + name, nil
	}
	return "", fmt.Errorf("%q is not a host name: write it like www.shop.example or *.shop.example, with no port", text)
}

// RequestHost gives the name in a Host header, spelt as ParseHost would.
func RequestHost(header string) string {
	if name, _, err := net.SplitHostPort(header); err == nil {
		header = name
	}
	return strings.ToLower(strings.TrimSuffix(strings.Trim(header, "[]"), "."))
}

// AnyHost is the pattern of a service that names no hosts.
const AnyHost = ""

// Patterns yields the host patterns that match a name or take in a pattern,
// from itself to AnyHost.
func Patterns(host string) iter.Seq[string] {
	return func(yield func(string) bool) {
		if host != AnyHost && !yield(host) {
			return
		}
		for domain := strings.TrimPrefix(host, "*."); ; {
			var found bool
			_, domain, found = strings.Cut(domain, ".")
			if !found {
				yield(AnyHost)
				return
			}
			if !yield("*." + domain) {
				return
			}
		}
	}
}

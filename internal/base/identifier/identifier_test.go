package identifier

import (
	"net/netip"
	"testing"
)

// The digests are those of sha256sum, for the names with a NUL between them.
func TestIdentifiersStayAsReleased(t *testing.T) {
	for got, want := range map[string]string{
		Of("Café Ltd.", "web"): "cafe-ltd-web-66fa6f543da0",
		Of("日本"):               "x-cf2abf0c5be3",
		OfListener(netip.MustParseAddrPort("192.0.2.1:80")): "192-0-2-1-80-f51eab617877",
		OfUpstream("web", true, 0):                          "web-http-0-0a2a6de390cd",
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

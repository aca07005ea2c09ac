package identifier

import (
	"net/netip"
	"testing"
)

// The digests are those of sha256sum, for the names with a NUL between them.
func TestIdentifiersStayAsReleased(t *testing.T) {
	for got, want := range map[string]string{
		Of("Café Ltd.", "web"): "cafe-ltd-web-826c8bda7f22",
		Of("日本"):               "x-cf2abf0c5be3",
		OfListener(netip.MustParseAddrPort("192.0.2.1:80")): "192-0-2-1-80-f51eab617877",
		OfUpstream("web", true, 0):                          "web-http-0-d6b40da67f16",
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

package testkit

import (
	"crypto/tls"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"path/filepath"
	"testing"
	"time"
)

// EncryptedSite has web sites with TLS in every way, and their servers, for any
// proxy to be held to.
type EncryptedSite struct {
	Folder string
	// Ended has two sites with a certificate each, Alone one that names no host, and Passed one whose server has the certificate.
	Ended, Alone, Passed netip.AddrPort

	clients map[string]*tls.Config
}

// NewEncryptedSite writes the site for three addresses, and starts its servers.
func NewEncryptedSite(tb testing.TB, at []netip.AddrPort) *EncryptedSite {
	s := &EncryptedSite{Ended: at[0], Alone: at[1], Passed: at[2], clients: map[string]*tls.Config{}}
	keys := tb.TempDir()
	services := ""
	certificates := ""
	for name, at := range map[string]netip.AddrPort{"north": s.Ended, "south": s.Ended, "alone": s.Alone, "through": s.Passed} {
		file := filepath.Join(keys, name)
		host := "<Host>" + name + ".example</Host>"
		s.clients[name] = Certificate(tb, file, name+".example")
		if at == s.Alone {
			host = ""
		}
		services += fmt.Sprintf(`<HTTPService Name="%s">{at %s %d}%s<TLS>yes</TLS><Event Value="Initial"><ResourceList/></Event></HTTPService>`, name, at.Addr(), at.Port(), host)
		if at != s.Passed {
			certificates += fmt.Sprintf(`<Certificate SLA="c.xml" Service="%s" File="%s" Key="%[2]s.key"/>`, name, file)
		}
	}
	handler := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, r.Host, r.Header["X-Forwarded-Proto"]) })
	plain := httptest.NewServer(handler)
	secure := httptest.NewUnstartedServer(handler)
	own, err := tls.LoadX509KeyPair(filepath.Join(keys, "through"), filepath.Join(keys, "through.key"))
	Check(tb, err)
	secure.TLS = &tls.Config{Certificates: []tls.Certificate{own}}
	secure.Config.ErrorLog = log.New(io.Discard, "", 0)
	secure.StartTLS()
	tb.Cleanup(plain.Close)
	tb.Cleanup(secure.Close)
	s.Folder = Folder(tb, map[string]string{
		"c.xml": "{contract C}" + services + "{end}",
		"layout.xml": `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr><SLA>c.xml</SLA></ND></Communications>
			<Route SLA="c.xml" Pool="plain"/><Route SLA="c.xml" Service="through" Pool="secure"/>` + certificates + "</DOC>",
		"farm.xml": fmt.Sprintf(`<DOC><Communications><AggregateBandwidth>1 MB/s</AggregateBandwidth>
			<NetworkDispatchers><ND><NdAddr>127.0.2.1</NdAddr></ND></NetworkDispatchers></Communications>
			<Pools><Pool Name="plain"><Server Address="%s"/></Pool><Pool Name="secure"><Server Address="%s"/></Pool></Pools></DOC>`,
			plain.Listener.Addr(), secure.Listener.Addr()),
	})
	return s
}

// Try checks a proxy that is running on the site.
func (s *EncryptedSite) Try(t *testing.T) {
	const refused = "refused"
	for _, c := range []struct {
		at         netip.AddrPort
		name, want string
	}{
		{s.Ended, "north", "north.example[https]"}, {s.Ended, "south", "south.example[https]"}, {s.Alone, "alone", "alone.example[https]"},
		{s.Passed, "through", "through.example[]"}, {s.Ended, "through", refused}, {s.Passed, "north", refused},
	} {
		settings := s.clients[c.name].Clone()
		settings.InsecureSkipVerify = c.want == refused // so that it is the proxy that refuses
		request, _ := http.NewRequest(http.MethodGet, "https://"+c.at.String(), nil)
		request.Host = settings.ServerName
		got := []byte(refused)
		response, err := (&http.Client{Transport: &http.Transport{TLSClientConfig: settings, DisableKeepAlives: true}, Timeout: time.Minute}).Do(request)
		if err == nil {
			got, err = io.ReadAll(response.Body)
			response.Body.Close()
		}
		if string(got) != c.want {
			t.Errorf("%s at %s gives %q (%v), want %q", c.name, c.at, got, err, c.want)
		}
	}
}

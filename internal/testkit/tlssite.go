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

// TLSSite is a site whose web services use TLS in each supported way, with running backends. The enforcer and
// the generated configurations of other proxies are all tested against it.
type TLSSite struct {
	Folder string
	// Terminated is the address where the proxy terminates TLS for two services, and picks the certificate by SNI.
	Terminated netip.AddrPort
	// NoHost is the address where the proxy terminates TLS for one service that has no host name.
	NoHost netip.AddrPort
	// Passthrough is the address where the proxy passes TLS through to a backend that has the certificate.
	Passthrough netip.AddrPort

	// clients has a client's TLS configuration for each service's name.
	clients map[string]*tls.Config
}

// NewTLSSite writes a site that listens on three addresses, and starts its backends.
func NewTLSSite(tb testing.TB, addresses []netip.AddrPort) *TLSSite {
	s := &TLSSite{
		Terminated:  addresses[0],
		NoHost:      addresses[1],
		Passthrough: addresses[2],
		clients:     map[string]*tls.Config{},
	}
	listeners := map[string]netip.AddrPort{
		"north":   s.Terminated,
		"south":   s.Terminated,
		"alone":   s.NoHost,
		"through": s.Passthrough,
	}
	const (
		serviceXML = `<HTTPService Name="%s">{at %s %d}%s<TLS>yes</TLS>` +
			`<Event Value="Initial"><ResourceList/></Event></HTTPService>`
		certificateXML = `<Certificate SLA="c.xml" Service="%s" File="%s" Key="%[2]s.key"/>`
	)
	keys := tb.TempDir()
	var services, certificates string
	for name, address := range listeners {
		file := filepath.Join(keys, name)
		s.clients[name] = Certificate(tb, file, name+".example")
		host := ""
		if address != s.NoHost {
			host = element("Host", name+".example")
		}
		services += fmt.Sprintf(serviceXML, name, address.Addr(), address.Port(), host)
		if address != s.Passthrough {
			certificates += fmt.Sprintf(certificateXML, name, file)
		}
	}
	plain, secure := startBackends(tb, filepath.Join(keys, "through"))
	s.Folder = Folder(tb, map[string]string{
		"c.xml": "{contract C}" + services + "{end}",
		"layout.xml": `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr><SLA>c.xml</SLA></ND></Communications>
			<Route SLA="c.xml" Pool="plain"/><Route SLA="c.xml" Service="through" Pool="secure"/>` +
			certificates + "</DOC>",
		"farm.xml": fmt.Sprintf(`<DOC><Communications><AggregateBandwidth>1 MB/s</AggregateBandwidth>
			<NetworkDispatchers><ND><NdAddr>127.0.2.1</NdAddr></ND></NetworkDispatchers></Communications>
			<Pools><Pool Name="plain"><Server Address="%s"/></Pool>
			<Pool Name="secure"><Server Address="%s"/></Pool></Pools></DOC>`,
			plain.Listener.Addr(), secure.Listener.Addr()),
	})
	return s
}

// startBackends starts an HTTP backend and an HTTPS backend, which run until the test ends. Both answer with the
// request's Host and X-Forwarded-Proto headers.
func startBackends(tb testing.TB, certificateFile string) (plain, secure *httptest.Server) {
	handler := http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, r.Host, r.Header["X-Forwarded-Proto"])
	})
	plain = httptest.NewServer(handler)
	tb.Cleanup(plain.Close)

	certificate, err := tls.LoadX509KeyPair(certificateFile, certificateFile+".key")
	Check(tb, err)
	secure = httptest.NewUnstartedServer(handler)
	secure.TLS = &tls.Config{Certificates: []tls.Certificate{certificate}}
	secure.Config.ErrorLog = log.New(io.Discard, "", 0)
	secure.StartTLS()
	tb.Cleanup(secure.Close)
	return plain, secure
}

// CheckProxy sends requests to a proxy that is serving the site. It checks that each service is reachable at its own
// address, and that the proxy refuses a host name that belongs to another address.
func (s *TLSSite) CheckProxy(t *testing.T) {
	const refused = "refused"
	for _, c := range []struct {
		address       netip.AddrPort
		service, want string
	}{
		{address: s.Terminated, service: "north", want: "north.example[https]"},
		{address: s.Terminated, service: "south", want: "south.example[https]"},
		{address: s.NoHost, service: "alone", want: "alone.example[https]"},
		{address: s.Passthrough, service: "through", want: "through.example[]"},
		{address: s.Terminated, service: "through", want: refused},
		{address: s.Passthrough, service: "north", want: refused},
	} {
		config := s.clients[c.service].Clone()
		config.InsecureSkipVerify = c.want == refused // so that a refusal comes from the proxy, not from the client
		client := &http.Client{
			Transport: &http.Transport{TLSClientConfig: config, DisableKeepAlives: true},
			Timeout:   time.Minute,
		}
		request, err := http.NewRequest(http.MethodGet, "https://"+c.address.String(), nil)
		Check(t, err)
		request.Host = config.ServerName
		got := []byte(refused)
		response, err := client.Do(request)
		if err == nil {
			got, err = io.ReadAll(response.Body)
			response.Body.Close()
		}
		if string(got) != c.want {
			t.Errorf("%s at %s: got %q (%v), want %q", c.service, c.address, got, err, c.want)
		}
	}
}

package ingest

import (
	"fmt"
	"net/netip"
	"strings"
	"testing"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/accesslog"
	"example.com/esla/internal/base/identifier"
	"example.com/esla/internal/testkit"
	"example.com/esla/model"
)

func TestLinesGoToServices(t *testing.T) {
	s := newLogSite(t,
		"shop:"+webService("192.0.2.1 80", "shop.example", "bücher.example"),
		"secure:"+webService("192.0.2.1 443", "shop.example"),
		"wild:"+webService("192.0.2.1 80", "*.shop.example"),
		"old 2026-01-01 2026-06-01:"+webService("192.0.2.1 80", "sold.example", "sale.shop.example"),
		"new 2026-06-02 2026-06-02:"+webService("192.0.2.1 80", "sold.example"),
		"own:"+webService("192.0.2.2 80"),
	)
	site, err := model.LoadSite(s.request.Site)
	testkit.Check(t, err)
	frontend := func(at string) string { return identifier.OfListener(netip.MustParseAddrPort(at)) }
	type to = accesslog.Destination
	routers := map[string]*router{}
	for _, c := range []struct {
		to
		day            int
		contract, want string
	}{
		{to: to{Host: "SHOP.example.:80"}, want: "shop"},
		{to: to{Host: "shop.example:443"}, want: "secure"},
		{to: to{Host: "shop.example", Scheme: "https"}, want: "secure"},
		{to: to{Host: "shop.example", Address: "10.0.0.5", Port: "80"}, want: "shop"},
		{to: to{Host: "shop.example"}, want: "could belong to secure / web or shop / web"},
		{to: to{Host: "shop.example"}, contract: "shop", want: "shop"},
		{to: to{Host: "Bücher.example:8080"}, contract: "own", want: "shop"},
		{to: to{Host: "a.b.shop.example"}, want: "wild"},
		{to: to{Host: "sale.shop.example"}, want: "old"},
		{to: to{Host: "sale.shop.example"}, day: 1, want: "wild"},
		{to: to{Host: "sold.example"}, want: "old"},
		{to: to{Host: "sold.example"}, day: 1, want: "new"},
		{to: to{Host: "sold.example"}, day: 2, want: "for sold.example outside the term of"},
		{to: to{Host: "stray.example"}, want: "which no service has as a Host"},
		{to: to{Host: "stray.example"}, contract: "shop", want: "which no service has as a Host"},
		{to: to{Host: "stray.example"}, contract: "own", want: "own"},
		{to: to{Host: "shop.example", Address: "192.0.2.2"}, want: "own"},
		{to: to{Host: "192.0.2.2"}, want: "own"},
		{to: to{Address: "::ffff:192.0.2.1", Port: "443"}, want: "secure"},
		{to: to{Frontend: frontend("192.0.2.2:80")}, want: "own"},
		{to: to{Frontend: frontend("192.0.2.1:80"), Host: "shop.example:443"}, want: "shop"},
		{to: to{Frontend: frontend("192.0.2.1:80")}, want: "have the server log the host"},
		{to: to{Frontend: "www"}, want: "with no host or address of a service"},
		{contract: "Wild", want: "wild"},
	} {
		if routers[c.contract] == nil {
			routes, err := routesOf(site, config.ServiceID{Contract: c.contract})
			testkit.Check(t, err)
			routers[c.contract] = newRouter(routes)
		}
		p := routers[c.contract].place(&accesslog.Entry{Destination: c.to, Time: logStart.AddDate(0, 0, c.day)})
		if p.route != nil && p.route.Contract != c.want {
			t.Errorf("%+v went to %s", c, p.route)
		}
		if note := p.problem.describe(
			1,
		); p.route == nil &&
			(!strings.Contains(c.want, " ") || !strings.Contains(note, c.want)) {
			t.Errorf("%+v: %s", c, note)
		}
	}

	for choice, want := range map[config.ServiceID]string{
		{Contract: "secur"}:                `--contract: the site has no contract "secur"; did you mean "secure"?`,
		{Contract: "shop", Service: "ftp"}: `--service: shop has no service "ftp"`,
	} {
		if _, err := routesOf(site, choice); fmt.Sprint(err) != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTheBackendTellsServicesOfOneFrontendApart(t *testing.T) {
	at := netip.MustParseAddrPort("[::]:80")
	shop := &route{Address: at, Hosts: []string{"shop.example"}, Backends: []string{"small"}, Until: logMonth.End}
	blog := &route{Address: at, Hosts: []string{"blog.example"}, Backends: []string{"large"}, Until: logMonth.End}
	r := newRouter([]*route{shop, blog})
	for _, frontend := range []string{identifier.OfListener(netip.MustParseAddrPort("0.0.0.0:80")), "renamed"} {
		e := accesslog.Entry{Time: logStart, Destination: accesslog.Destination{Frontend: frontend, Backend: "large"}}
		if p := r.place(&e); p.route != blog {
			t.Errorf("%s: got %+v", frontend, p)
		}
	}
}

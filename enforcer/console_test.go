package enforcer_test

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"example.com/esla/internal/records/admin"
	"example.com/esla/internal/testkit"
)

const onCall = `<Event Value="&lt;img src=x&gt;Sale"><ResourceList>{bandwidth 2 MB/s}</ResourceList></Event>`

func TestTheConsoleWantsItsTokenForChangesAndFromElsewhere(t *testing.T) {
	_, r := runOne(t, webServer(t, taking(0)), contract{})
	token, err := admin.Token(r.state)
	testkit.Check(t, err)
	token = "Authorization: Bearer " + token
	for _, c := range []struct {
		request string
		headers []string
		want    int
	}{
		{"GET api/status", nil, 200},
		{"GET api/status", []string{"Host: rebound.example"}, 401},
		{"GET metrics", []string{"X-Forwarded-For: 192.0.2.1"}, 401},
		{"GET metrics", []string{"X-Forwarded-For: 192.0.2.1", token}, 200},
		{"GET readyz", []string{"Host: probe.example"}, 200},
		{"POST api/event", nil, 401},
		{"POST api/reload", []string{"Authorization: Bearer guess"}, 401},
		{"POST api/event", []string{token, "Sec-Fetch-Site: cross-site"}, 403},
		{"POST api/event", []string{token}, 200},
	} {
		method, route, _ := strings.Cut(c.request, " ")
		request, _ := http.NewRequestWithContext(t.Context(), method, r.console+route, strings.NewReader(`{"contract": "c0", "service": "s"}`))
		for _, header := range c.headers {
			name, value, _ := strings.Cut(header, ": ")
			request.Header.Set(name, value)
		}
		request.Host = request.Header.Get("Host")
		if statusOf(&http.Transport{DisableKeepAlives: true}, request) != c.want {
			t.Errorf("%s with %q is not answered %d", c.request, c.headers, c.want)
		}
	}
}

func TestAnOperatorSwitchesAndOverridesInABrowser(t *testing.T) {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testkit.Program(t, "chromium")), chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // or it will not start
	}
	address, r := runOne(t, webServer(t, taking(0)), contract{resources: "{bandwidth 1 MB/s}", classes: onCall})
	ask(t, address, "", "")
	token, err := admin.Token(r.state)
	testkit.Check(t, err)
	ctx, giveUp := context.WithTimeout(t.Context(), 2*patience)
	defer giveUp()
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	defer quit()
	ctx, closeTab := chromedp.NewContext(ctx)
	defer closeTab()
	do := func(steps ...chromedp.Action[chromedp.Void]) {
		t.Helper()
		testkit.Check(t, chromedp.Do(ctx, steps...))
	}
	holds := func(condition string) {
		t.Helper()
		eventually(t, condition, func() bool { is, _ := chromedp.Run(ctx, chromedp.Evaluate[bool](condition)); return is })
	}
	shows := func(id, text string) {
		t.Helper()
		holds(fmt.Sprintf("document.getElementById(%q).textContent.includes(%q)", id, text))
	}
	click := func(selector string) chromedp.Action[chromedp.Void] { return chromedp.Click(chromedp.CSS(selector)) }
	keys := func(selector, text string) chromedp.Action[chromedp.Void] {
		return chromedp.SendKeys(chromedp.CSS(selector), text)
	}

	do(chromedp.Navigate(r.console), click(`[aria-label="Switch c0 / s"]`), keys("#token", "guess"), click("#apply"))
	shows("problem", "this needs the token")
	do(keys("#token", token), click("#apply"))
	shows("services", "<img src=x>Sale by an operator2 MB/s")
	holds(`document.images.length === 0 && document.querySelector("#bandwidth .promised").getAttribute("d") !== ""`)

	do(click(`[aria-label="Override: the budget of 127.0.2.1"]`), keys("#value", "fast"), click("#apply"))
	shows("problem", "fast")
	do(click("#cancel"), click(`[aria-label="Override: the budget of 127.0.2.1"]`), keys("#value", "3 MB/s"), click("#apply"))
	shows("dispatchers", "3 MB/s of 10 MB/s")
	do(click(`[aria-label^="Set to 3 MB/s"]`), click("#release"))
	shows("events", "the budget of 127.0.2.1 released, from 127.0.0.1")
	holds(`performance.getEntriesByType("resource").every((loaded) => loaded.name.startsWith(location.origin))`)
}

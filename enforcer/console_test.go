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

func TestTheConsoleRequiresItsTokenForChangesAndRemoteReads(t *testing.T) {
	_, r := runOne(t, webServer(t, respondAfter(0)), contract{})
	token, err := admin.Token(r.state)
	testkit.Check(t, err)
	token = "Authorization: Bearer " + token
	for _, c := range []struct {
		request string
		headers []string
		want    int
	}{
		{request: "GET api/status", want: 200},
		{request: "GET api/status", headers: []string{"Host: rebound.example"}, want: 401},
		{request: "GET metrics", headers: []string{"X-Forwarded-For: 192.0.2.1"}, want: 401},
		{request: "GET metrics", headers: []string{"X-Forwarded-For: 192.0.2.1", token}, want: 200},
		{request: "GET readyz", headers: []string{"Host: probe.example"}, want: 200},
		{request: "POST api/event", want: 401},
		{request: "POST api/reload", headers: []string{"Authorization: Bearer guess"}, want: 401},
		{request: "POST api/event", headers: []string{token, "Sec-Fetch-Site: cross-site"}, want: 403},
		{request: "POST api/event", headers: []string{token}, want: 200},
	} {
		method, route, _ := strings.Cut(c.request, " ")
		body := strings.NewReader(`{"contract": "c0", "service": "s"}`)
		request, _ := http.NewRequestWithContext(t.Context(), method, r.console+route, body)
		for _, header := range c.headers {
			name, value, _ := strings.Cut(header, ": ")
			request.Header.Set(name, value)
		}
		request.Host = request.Header.Get("Host")
		if roundTripStatus(&http.Transport{DisableKeepAlives: true}, request) != c.want {
			t.Errorf("%s with %q is not answered %d", c.request, c.headers, c.want)
		}
	}
}

func TestAnOperatorSwitchesAndOverridesInABrowser(t *testing.T) {
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testkit.Program(t, "chromium")),
		chromedp.WSURLReadTimeout(testTimeout),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium does not start as root with its sandbox.
	}
	address, r := runOne(t, webServer(t, respondAfter(0)), contract{resources: "{bandwidth 1 MB/s}", classes: onCall})
	post(t, address, "", "")
	token, err := admin.Token(r.state)
	testkit.Check(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 2*testTimeout)
	defer cancel()
	ctx, quit := chromedp.NewExecAllocator(ctx, options...)
	defer quit()
	ctx, closeTab := chromedp.NewContext(ctx)
	defer closeTab()
	do := func(steps ...chromedp.Action[chromedp.Void]) {
		t.Helper()
		testkit.Check(t, chromedp.Do(ctx, steps...))
	}
	awaitTrue := func(condition string) {
		t.Helper()
		eventually(t, condition, func() bool {
			isTrue, _ := chromedp.Run(ctx, chromedp.Evaluate[bool](condition))
			return isTrue
		})
	}
	awaitText := func(id, text string) {
		t.Helper()
		awaitTrue(fmt.Sprintf("document.getElementById(%q).textContent.includes(%q)", id, text))
	}
	click := func(selector string) chromedp.Action[chromedp.Void] { return chromedp.Click(chromedp.CSS(selector)) }
	keys := func(selector, text string) chromedp.Action[chromedp.Void] {
		return chromedp.SendKeys(chromedp.CSS(selector), text)
	}

	do(chromedp.Navigate(r.console), click(`[aria-label="Switch c0 / s"]`), keys("#token", "guess"), click("#apply"))
	awaitText("problem", "this needs the token")
	do(keys("#token", token), click("#apply"))
	awaitText("services", "<img src=x>Sale by an operator2 MB/s")
	awaitTrue(`document.images.length === 0 && document.querySelector("#bandwidth .promised").getAttribute("d") !== ""`)

	const overrideBudget = `[aria-label="Override: the budget of 127.0.2.1"]`
	do(click(overrideBudget), keys("#value", "fast"), click("#apply"))
	awaitText("problem", "fast")
	do(click("#cancel"), click(overrideBudget), keys("#value", "3 MB/s"), click("#apply"))
	awaitText("dispatchers", "3 MB/s of 10 MB/s")
	do(click(`[aria-label^="Set to 3 MB/s"]`), click("#release"))
	awaitText("events", "the budget of 127.0.2.1 released, from 127.0.0.1")
	awaitTrue(`performance.getEntriesByType("resource").every((loaded) => loaded.name.startsWith(location.origin))`)
}

package gate

import (
	"bufio"
	"net/http"
	"strings"
	"testing"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/testkit"
)

// parseRequest reads a request line without its version, and any headers, all separated by "|".
func parseRequest(t *testing.T, text string) *http.Request {
	t.Helper()
	line, headers, _ := strings.Cut(text, "|")
	wire := line + " HTTP/1.1\n" + strings.ReplaceAll(headers, "|", "\n") + "\n\n"
	r, err := http.ReadRequest(bufio.NewReader(strings.NewReader(wire)))
	testkit.Check(t, err)
	return r
}

func TestClassify(t *testing.T) {
	const cart, shop, batch, noClass = 0, 1, 2, 3
	const usual = 100
	classes := []config.Class{
		cart: {
			Matches:   []config.Match{{Path: "/cart/*"}, {Method: "POST", Path: "/pay"}},
			UserTypes: []config.UserType{{Header: "X-Plan: gold*", Priority: 1}, {Header: "Cookie", Priority: 2}},
		},
		shop:  {Matches: []config.Match{{Host: "*.shop.example"}}},
		batch: {Matches: []config.Match{{SOAPAction: "urn:*#Buy"}, {Path: "*.tar.*z"}, {Header: "X-Batch"}}},
	}
	// Each request has the class and the client priority that it should get.
	for request, want := range map[string][2]int{
		"GET /cart/a/b?c":     {cart, usual},
		"GET /%63art/":        {cart, usual},
		"GET //cart/./a":      {cart, usual},
		"POST /pay":           {cart, usual},
		"GET /pay":            {noClass, usual},
		"GET /cart":           {noClass, usual},
		"GET /cart/../search": {noClass, usual},
		"GET /search?/cart/":  {noClass, usual},

		"GET /cart/|Cookie: a|x-plan: silver|X-Plan: golden": {cart, 1},
		"GET /cart/|Cookie: a|X-Plan: not gold":              {cart, 2},

		"GET /|Host: WWW.shop.example.:80|Cookie: a": {shop, usual},
		"GET /|Host: shop.example":                   {noClass, usual},

		`POST /|SOAPAction: "urn:shop#Buy"`:                            {batch, usual},
		`POST /|Content-Type: application/soap+xml; action="urn:#Buy"`: {batch, usual},
		`POST /|SOAPAction: urn:shop#Buyer`:                            {noClass, usual},

		"GET /a.tar.gz":  {batch, usual},
		"GET /a.tarz":    {noClass, usual},
		"GET /|X-Batch:": {batch, usual},
	} {
		class, priority := Classify(classes, parseRequest(t, request))
		if [2]int{class, priority} != want {
			t.Errorf("%s has class %d and priority %d, want %v", request, class, priority, want)
		}
	}
}

package gate

import (
	"bufio"
	"net/http"
	"sort"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/quantity"
)

func TestMain(m *testing.M) { testkit.SeededMain(m) }

func TestClassify(t *testing.T) {
	classes := []config.Class{
		{Matches: []config.Match{{Path: "/cart/*"}, {Method: "POST", Path: "/pay"}}, UserTypes: []config.UserType{{Header: "X-Plan: gold*", Priority: 1}, {Header: "Cookie", Priority: 2}}},
		{Matches: []config.Match{{Host: "*.shop.example"}}},
		{Matches: []config.Match{{SOAPAction: "urn:*#Buy"}, {Path: "*.tar.*z"}, {Header: "X-Batch"}}},
	}
	for request, want := range map[string][2]int{
		"GET /cart/a/b?c": {0, 100}, "GET /%63art/": {0, 100}, "GET //cart/./a": {0, 100}, "POST /pay": {0, 100},
		"GET /pay": {3, 100}, "GET /cart": {3, 100}, "GET /cart/../search": {3, 100}, "GET /search?/cart/": {3, 100},
		"GET /cart/|Cookie: a|x-plan: silver|X-Plan: golden": {0, 1}, "GET /cart/|Cookie: a|X-Plan: not gold": {0, 2},
		"GET /|Host: WWW.shop.example.:80|Cookie: a": {1, 100}, "GET /|Host: shop.example": {3, 100},
		`POST /|SOAPAction: "urn:shop#Buy"`: {2, 100}, `POST /|Content-Type: application/soap+xml; action="urn:#Buy"`: {2, 100},
		`POST /|SOAPAction: urn:shop#Buyer`: {3, 100}, "GET /a.tar.gz": {2, 100}, "GET /a.tarz": {3, 100}, "GET /|X-Batch:": {2, 100},
	} {
		line, headers, _ := strings.Cut(request, "|")
		r, err := http.ReadRequest(bufio.NewReader(strings.NewReader(line + " HTTP/1.1\n" + strings.ReplaceAll(headers, "|", "\n") + "\n\n")))
		testkit.Check(t, err)
		if class, user := Classify(classes, r); [2]int{class, user} != want {
			t.Errorf("%s is of class %d and user %d, want %v", request, class, user, want)
		}
	}
}

func TestNoTenSecondsPassTheMaximum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rate := rapid.IntRange(1, 40).Draw(t, "rate")
		var c Cap
		var passed []time.Time
		now := time.Unix(1, 0)
		for range rapid.IntRange(1, 60).Draw(t, "bursts") {
			now = now.Add(time.Duration(rapid.IntRange(0, 1500).Draw(t, "pause")) * time.Millisecond)
			for range rapid.IntRange(1, 50).Draw(t, "burst") {
				if _, ok := c.Take(quantity.Throughput(rate)*quantity.RequestPerSecond, now); ok {
					passed = append(passed, now)
				}
			}
			if first := sort.Search(len(passed), func(i int) bool { return now.Sub(passed[i]) <= window }); len(passed)-first > 10*rate {
				t.Fatalf("%d passed in ten seconds", len(passed)-first)
			}
		}
	})
}

func TestAFloodGetsTheMaximum(t *testing.T) {
	for text, want := range map[string]int{"1000/s": 600_000, "7/s": 4200, "90/min": 900, "20/min": 200, "0": 0} {
		maximum, err := quantity.ParseThroughput(text)
		testkit.Check(t, err)
		var c Cap
		passed := 0
		for at := time.Duration(0); at < 10*time.Minute; at += 700 * time.Microsecond {
			if _, ok := c.Take(maximum, time.Unix(1, 0).Add(at)); ok {
				passed++
			}
		}
		if 100*passed < 98*want || 100*passed > 102*want {
			t.Errorf("at %s, %d passed in ten minutes, want %d", text, passed, want)
		}
	}
}

func TestTheWaitThatIsGivenIsEnough(t *testing.T) {
	var c Cap
	now := time.Unix(1, 0)
	maximum := quantity.RequestPerSecond / 60
	for range 3 {
		c.Take(maximum, now)
		wait, ok := c.Take(maximum, now)
		now = now.Add(wait)
		if ok || wait > time.Minute {
			t.Fatalf("a second request at once gets %v, %v", wait, ok)
		}
		if _, ok := c.Take(maximum, now); !ok {
			t.Fatalf("it is refused after waiting %v", wait)
		}
	}
}

func TestAMaximumThatFallsStopsNoSecond(t *testing.T) {
	var c Cap
	for second := range 30 {
		rate := map[bool]int{true: 40, false: 10}[second < 15]
		passed := 0
		for at := time.Duration(0); at < time.Second; at += time.Millisecond {
			if _, ok := c.Take(quantity.Throughput(rate)*quantity.RequestPerSecond, time.Unix(int64(second), 0).Add(at)); ok {
				passed++
			}
		}
		if second >= 15 && (passed < 7 || passed > 13) {
			t.Errorf("%d passed in second %d, want about 10", passed, second)
		}
	}
}

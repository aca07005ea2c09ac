package accesslog

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"example.com/esla/internal/testkit"
)

func TestMain(m *testing.M) { testkit.SeededMain(m) }

var nine = time.Date(2027, time.March, 25, 9, 0, 0, 0, time.UTC)

const (
	stamp      = `[25/Mar/2027:09:00:00 +0000]`
	proxyStart = `192.0.2.1:4000 [25/Mar/2027:09:00:00.000] web app/s1 0/0/1/12/13 `
)

var toApp = Destination{Scheme: "http", Frontend: "web", Backend: "app"}

var sampleLines = map[string]Entry{
	`192.0.2.2 - - ` + stamp + ` "GET / HTTP/1.0" 304 -`: {
		Client: "192.0.2.2",
		Method: "GET",
		Target: "/",
		Status: 304,
	},
	`192.0.2.1 - A: User [25/Mar/2027:03:30:00 -0530] "POST /a?\"b HTTP/1.1" 500 5 "https://a.example/" "curl\\" 0.003`: {
		Client:   "192.0.2.1",
		Method:   "POST",
		Target:   `/a?\"b`,
		Status:   500,
		Failed:   true,
		BytesOut: 5,
		Referer:  "https://a.example/",
		Agent:    `curl\\`,
	},
	`shop.example:443 2001:db8:: - - ` + stamp + ` "\x16\x03" 400 0 "-" "-"`: {
		Client: "2001:db8::", Destination: Destination{Host: "shop.example:443"}, Status: 400,
	},
	`_ 192.0.2.1 - - [2027-03-25T10:00:00+01:00] "" 400 0`: {Client: "192.0.2.1", Status: 400},
	`192.0.2.1, 10.0.0.1 - - ` + stamp + ` "-" 408 0`:      {Client: "192.0.2.1", Status: 408},
	`192.0.2.1 shop.example - ` + stamp + ` "-" 408 0`: {
		Client: "192.0.2.1", Destination: Destination{Host: "shop.example"}, Status: 408,
	},
	`Mar 25 09:00:00 web1 nginx[7]: 192.0.2.3 - - ` + stamp + ` "GET HTTP://u@b.example?x HTTP/1.1" 200 1`: {
		Client: "192.0.2.3", Destination: Destination{Host: "b.example", Scheme: "http"},
		Method: "GET", Target: "/?x", Status: 200, BytesOut: 1,
	},

	// Traefik
	`192.0.2.1 - - ` + stamp + ` "GET / HTTP/2.0" - - "-" "-" 7 "shop@file" "http://10.0.0.5:80" 3ms`: {
		Client: "192.0.2.1", Method: "GET", Target: "/", Failed: true,
	},
	`192.0.2.1 - - ` + stamp + ` "GET / HTTP/2.0" - - "-" "-" 8 "-" "-" 0ms`: {
		Client: "192.0.2.1",
		Method: "GET",
		Target: "/",
	},
	`192.0.2.1 - - ` + stamp + ` "GET /chat HTTP/1.1" 0 0 "-" "-"`: {
		Client: "192.0.2.1", Method: "GET", Target: "/chat",
	},
	`192.0.2.1 - - ` + stamp + ` "GET /?q="a"&r="" HTTP/1.1" 200 3`: {
		Client: "192.0.2.1", Method: "GET", Target: `/?q="a"&r=""`, Status: 200, BytesOut: 3,
	},
	`{"ClientAddr":"[2001:db8::1]:4000","DownstreamContentSize":11,"DownstreamStatus":502,"OriginContentSize":99,"OriginStatus":200,"RequestAddr":"shop.example:8443","RequestContentSize":6,"RequestHost":"shop.example","RequestMethod":"PUT","RequestPath":"/?a\u0026b","RequestScheme":"https","StartUTC":"2027-03-25T09:00:00Z","level":"info","msg":"","request_User-Agent":"curl","time":"2027-03-25T09:00:30Z"}`: {
		Client:      "2001:db8::1",
		Destination: Destination{Host: "shop.example:8443", Scheme: "https"},
		Method:      "PUT",
		Target:      "/?a&b",
		Agent:       "curl",
		Status:      502,
		Failed:      true,
		BytesOut:    11,
		BytesIn:     6,
	},

	// Caddy and nginx
	`{"ts":1805965200000,"request":{"remote_addr":"192.0.2.1:4000","host":"shop.example","headers":{"status":["500"],"Referer":["a","b"]},"tls":{"server_name":"x"}},"bytes_read":3,"size":4,"status":200}`: {
		Client:      "192.0.2.1",
		Destination: Destination{Host: "shop.example", Scheme: "https"},
		Referer:     "a",
		Status:      200,
		BytesOut:    4,
		BytesIn:     3,
	},
	`{"ts":1.8059652e+09,"status":200.0,"size":1E3}`: {Status: 200, BytesOut: 1000},
	`web1 nginx: {"time_local": "25/Mar/2027:09:00:00 +0000", "http_host": "-", "server_name": "shop.example", "server_addr": "192.0.2.9", "server_port": 80, "status": "000", "http_user_agent": "\x22" }`: {
		Destination: Destination{Host: "shop.example", Address: "192.0.2.9", Port: "80"},
		Agent:       `\x22`,
		Failed:      true,
	},
	`{"log":"192.0.2.2 - - ` + stamp + ` \"-\" 400 2\n","stream":"stdout","time":"2027-03-25T09:00:01Z"}`: {
		Client: "192.0.2.2", Status: 400, BytesOut: 2,
	},

	// HAProxy
	proxyStart + `-1 0 - - SD-- 1/1/0/0/0 0/0 "GET / HTTP/1.1"`: {
		Client: "192.0.2.1", Destination: toApp, Method: "GET", Target: "/", Failed: true,
	},
	proxyStart + `503 +7 - - CQ-- 1/1/0/0/0 0/0 {10.0.0.1|curl/8.0} {cache.example} "GET / HTTP/1.1"`: {
		Client: "192.0.2.1", Destination: toApp, Method: "GET", Target: "/", Status: 503, BytesOut: 7,
	},
	`2027-03-25T09:00:00.014Z lb haproxy[7]: 2001:db8::1:4000 [25/Mar/2027:14:45:00.000] web~ app/s1 0/0/1/12/13 200 9 - - ---- 1/1/0/0/0 0/0 "GET https://shop.example/ HTTP/2.0" 0/0/0/0/0 -/TLSv1.3/x`: {
		Client:      "2001:db8::1",
		Destination: Destination{Host: "shop.example", Scheme: "https", Frontend: "web", Backend: "app"},
		Method:      "GET",
		Target:      "/",
		Status:      200,
		BytesOut:    9,
	},
	`2027-03-25T10:02:10+0100 lb haproxy[7]: 192.0.2.1:4000 [25/Mar/2027:10:00:00.000] web app/s1 0/0/1/12/13 200 0 - - ---- 1/1/0/0/0 0/0 "GET / HTTP/1.1"`: {
		Client:      "192.0.2.1",
		Destination: toApp,
		Method:      "GET",
		Target:      "/",
		Status:      200,
	},
}

var faultyLines = map[string]Cause{
	`192.0.2.1 - - [31/Feb/2027:09:00:00 +0000] "GET /" 200 1`:               BadTime,
	`192.0.2.1 - - [25/Mar/2027:24:00:00 +0000] "GET /" 200 1`:               BadTime,
	`192.0.2.1 - - [25/Mar/2027:09:00:00] "GET /" 200 1`:                     BadTime,
	`192.0.2.1 - - ` + stamp + ` "GET /" 20 1`:                               BadStatus,
	`192.0.2.1 - - ` + stamp + ` "GET /" 200 -5`:                             BadSize,
	`192.0.2.1 - - ` + stamp + ` "GET /" 200 99999999999999999999`:           BadSize,
	`192.0.2.1 - - ` + stamp + ` "GET /" 200`:                                CutShort,
	`192.0.2.1 - - [25/Mar/20`:                                               CutShort,
	proxyStart + `200 9 - - ---- 1/1/0/0/0 0/0 {shop.ex`:                     CutShort,
	`{"ts":1805965200,"status":200,"size":1`:                                 CutShort,
	`{"status":200}`:                                                         BadTime,
	`{"level":"info","msg":"serving","ts":1805965200}`:                       ServerMessage,
	`192.0.2.1:4000 [25/Mar/2027:09:00:00.000] web/1: SSL handshake failure`: ServerMessage,
	`Mar 25 09:00:00 lb haproxy[7]: Server app/s1 is DOWN, reason: Layer4`:   ServerMessage,
	`2027-03-25T09:00:00Z WRN Health check failed. serviceName=shop@file`:    ServerMessage,
	`[Thu Mar 25 09:00:00.1 2027] [core:error] [pid 7] no such file`:         ServerMessage,
	`192.0.2.1:4000 [25/Mar/2027:09:00:00.000] ftp app/s1 0/0/5 212 -- 0/0`:  UnknownFormat,
}

func TestParse(t *testing.T) {
	for line, want := range sampleLines {
		var got Entry
		cause := new(parser).parse(line, &got)
		want.Time = nine
		if diff := cmp.Diff(want, got); cause != none || diff != "" {
			t.Errorf("%s %s\n%s", line, cause, diff)
		}
	}
	for line, want := range faultyLines {
		if got := new(parser).parse(line, &Entry{}); got != want {
			t.Errorf("%s: got %q, want %q", line, got, want)
		}
	}
}

func TestAContainersPrefixIsNoPartOfALine(t *testing.T) {
	const logged = "2027-03-25T09:00:00.123456789Z "
	for _, prefix := range []string{
		"web-1  | ", "\x1b[36mweb_1 |\x1b[0m ", "\x1b[36mweb-1  | \x1b[0m", "web-1  | " + logged,
		logged, logged + "stdout F ", "[pod/web-1/nginx] ",
	} {
		for _, line := range []string{goodLine, "shop.example:443 " + goodLine, `{"ts":1805965200,"status":200}`} {
			var want, got Entry
			new(parser).parse(line, &want)
			cause := new(parser).parse(prefix+line, &got)
			if diff := cmp.Diff(want, got); cause != none || diff != "" {
				t.Errorf("%q %s\n%s", prefix+line, cause, diff)
			}
		}
	}
}

func TestTimesWithNoZoneFollowBothClockChanges(t *testing.T) {
	berlin := zoneNamed(t, "Europe/Berlin")
	for _, start := range []time.Time{
		time.Date(2027, time.March, 27, 23, 0, 0, 0, time.UTC),
		time.Date(2027, time.October, 30, 22, 0, 0, 0, time.UTC),
	} {
		var log strings.Builder
		var want, got []time.Time
		for i := range 50 {
			at := start.Add(time.Duration(i) * 7 * time.Minute)
			want = append(want, at)
			fmt.Fprintf(&log, "192.0.2.1:4000 [%s] web app/s1 0/0/1/12/13 200 0 - - ---- 1/1/0/0/0 0/0 \"GET /\"\n",
				berlin.In(at).Format("02/Jan/2006:15:04:05.000"))
		}
		entries, _, err := readAll(log.String(), berlin)
		testkit.Check(t, err)
		for _, e := range entries {
			got = append(got, e.Time)
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
	}
}

func TestObjectsAreReadAsEncodingJSONWritesThem(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringOf(rapid.RuneFrom([]rune("a\"\\{}[],: é\n<")))
		lists := rapid.MapOf(rapid.StringMatching("[a-z]+"), rapid.SliceOfN(text, 1, 3)).Draw(t, "members")
		object, err := json.Marshal(lists)
		if err != nil {
			t.Fatal(err)
		}
		seen := 0
		isWhole := eachMember(string(object), func(name, value string) {
			seen++
			if got := textOf(value); got != lists[name][0] {
				t.Errorf("%s of %s is %q", name, object, got)
			}
		})
		if !isWhole || seen != len(lists) {
			t.Errorf("%s has %d members", object, seen)
		}
		if cut := object[:rapid.IntRange(0, len(object)-1).Draw(t, "cut")]; eachMember(
			string(cut),
			func(_, _ string) {},
		) {
			t.Errorf("%s is taken as whole", cut)
		}
	})
}

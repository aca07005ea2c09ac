package accesslog

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

var nine = time.Date(2027, time.March, 25, 9, 0, 0, 0, time.UTC)

var sampleLines = map[string]Entry{
	`192.0.2.2 - - [25/Mar/2027:09:00:00 +0000] "GET / HTTP/1.0" 304 -`: {
		Time: nine, Client: "192.0.2.2", Method: "GET", Path: "/",
	},
	`192.0.2.1 - A User [25/Mar/2027:10:00:00 +0100] "POST /a%20b?c HTTP/1.1" 200 5 "https://a.example/" "curl" 0.003`: {
		Time:    nine,
		Client:  "192.0.2.1",
		Method:  "POST",
		Path:    "/a b",
		Referer: "https://a.example/",
		Agent:   "curl",
	},
	`shop.example:443 2001:db8::1 - - [25/Mar/2027:09:00:00 +0000] "\x16\x03" 400 0 "-" "-"`: {
		Time: nine, Client: "2001:db8::1", Host: "shop.example:443",
	},
	`192.0.2.3 - - [25/Mar/2027:09:00:00 +0000] "GET http://b.example/x HTTP/1.1" 200 1`: {
		Time: nine, Client: "192.0.2.3", Method: "GET", Host: "b.example", Path: "/x",
	},
}

func TestParseLine(t *testing.T) {
	for line, want := range sampleLines {
		got, err := parseLine(line)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", line, err, diff)
		}
	}
}

func FuzzParseLine(f *testing.F) {
	for line := range sampleLines {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		entry, err := parseLine(line)
		if err == nil && (entry.Client == "" || !strings.Contains(line, entry.Client)) {
			t.Errorf("%q has the client %q", line, entry.Client)
		}
	})
}

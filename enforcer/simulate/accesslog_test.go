package simulate

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"example.com/esla/internal/testkit"
)

const accessLog = `192.0.2.1 - Some One [25/Mar/2027:10:00:04 +0100] "POST /a%20b?c HTTP/1.1" 200 5 "https://a.example/" "say \"hi\"" 0.003
192.0.2.2 - - [25/Mar/2027:09:00:00 +0000] "GET / HTTP/1.0" 304 -

shop.example:443 2001:db8::1 - - [25/Mar/2027:09:00:00 +0000] "\x16\x03" 400 0 "-" "-"
`

// readAtDoubleSpeed saves a log and reads it.
func readAtDoubleSpeed(t *testing.T, content string) ([]Entry, error) {
	file := filepath.Join(t.TempDir(), "access.log")
	testkit.Check(t, os.WriteFile(file, []byte(content), 0o644))
	return ReadLog(file, 2)
}

func gzipped(t *testing.T, content string) string {
	var zipped bytes.Buffer
	writer := gzip.NewWriter(&zipped)
	_, err := writer.Write([]byte(content))
	testkit.Check(t, errors.Join(err, writer.Close()))
	return zipped.String()
}

func TestReadLogSpreadsEachSecondsRequests(t *testing.T) {
	want := []Entry{
		{At: 125 * time.Millisecond, Client: "192.0.2.2", Method: "GET", Path: "/"},
		{At: 375 * time.Millisecond, Client: "2001:db8::1", Host: "shop.example:443"},
		{
			At: 2250 * time.Millisecond, Client: "192.0.2.1", Method: "POST", Path: "/a b",
			Referer: "https://a.example/", Agent: `say \"hi\"`,
		},
	}
	for name, content := range map[string]string{
		"plain":        accessLog,
		"gzipped":      gzipped(t, accessLog),
		"CR":           strings.ReplaceAll(accessLog, "\n", "\r"),
		"BOM and CRLF": "\ufeff" + strings.ReplaceAll(accessLog, "\n", "\r\n"),
	} {
		got, err := readAtDoubleSpeed(t, content)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Error(name, err, diff)
		}
	}
}

func TestReadLogSaysWhereALogIsWrong(t *testing.T) {
	zipped := gzipped(t, accessLog)
	for want, content := range map[string]string{
		"access.log: it has no request: line 1 has no valid time": strings.ReplaceAll(accessLog, "Mar", "Mai"),
		"has no request": "",
		"unexpected EOF": zipped[:len(zipped)-4],
	} {
		if _, err := readAtDoubleSpeed(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestReadReplayKeepsTheEarliestRequestsAndCountsTheRest(t *testing.T) {
	var log strings.Builder
	for second := 59; second >= 0; second-- {
		fmt.Fprintf(&log, "192.0.2.1 - - [25/Mar/2027:09:00:%02d +0000] \"GET /%[1]d HTTP/1.1\" 200 1\n", second)
	}
	file := filepath.Join(t.TempDir(), "access.log")
	testkit.Check(t, os.WriteFile(file, []byte(log.String()+"stray\n"), 0o644))

	got, err := ReadReplay(file, 2, time.Second)
	want := Replay{
		Entries: []Entry{
			{At: 250 * time.Millisecond, Client: "192.0.2.1", Method: "GET", Path: "/0"},
			{At: 750 * time.Millisecond, Client: "192.0.2.1", Method: "GET", Path: "/1"},
		},
		Requests: 60, Skipped: 1, Causes: "line 61 is in no known log format",
	}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

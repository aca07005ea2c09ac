package simulate

import (
	"bytes"
	"compress/gzip"
	"errors"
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
		"access.log:5: this is not in the combined log format": accessLog + "{}",
		"has no request": "",
		"unexpected EOF": zipped[:len(zipped)-4],
		`access.log:1: "25/03/2027:10:00:04 +0100" is not a time`: strings.Replace(accessLog, "Mar", "03", 1),
	} {
		if _, err := readAtDoubleSpeed(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

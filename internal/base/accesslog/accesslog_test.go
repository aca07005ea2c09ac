package accesslog

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"example.com/esla/internal/testkit"
	"example.com/esla/model/calendar"
)

const goodLine = `192.0.2.1 - - [25/Mar/2027:09:00:00 +0000] "GET /é HTTP/1.1" 200 512 "-" "curl"`

func readAll(log string, zone calendar.Zone) (entries []Entry, summary Summary, err error) {
	summary, err = Read(strings.NewReader(log), zone, func(e *Entry) { entries = append(entries, *e) })
	return entries, summary, err
}

func zoneNamed(t *testing.T, name string) calendar.Zone {
	zone, err := calendar.ParseZone(name)
	testkit.Check(t, err)
	return zone
}

func gzipped(t *testing.T, content string) string {
	var zipped bytes.Buffer
	writer := gzip.NewWriter(&zipped)
	_, err := writer.Write([]byte(content))
	testkit.Check(t, errors.Join(err, writer.Close()))
	return zipped.String()
}

func utf16(t *testing.T, content string, order unicode.Endianness, bom unicode.BOMPolicy) string {
	encoded, err := unicode.UTF16(order, bom).NewEncoder().String(content)
	testkit.Check(t, err)
	return encoded
}

// The files are what nginx 1.22, HAProxy 2.6 (in Europe/Berlin), Caddy 2.6 and Traefik 3.7 logged for much the same
// requests.
func TestReadLogsOfRealServers(t *testing.T) {
	haproxy := []string{
		"12:42:00.603 Shop.Example:8080 GET / 200 false 128/0",
		"12:42:00.661 shop.example POST /dead 503 true 217/0",
		"12:42:02.103 shop.example GET /drop 502 true 209/0",
		"12:42:02.154 b.example GET /a b 200 false 128/0",
		"12:42:01.715 shop.example GET /slow 504 true 198/0",
		"12:42:02.991    400 false 0/0",
		"line 7 is a connection on which no request came",
	}
	for file, want := range map[string][]string{
		"nginx-combined": {
			"12:41:59  GET / 200 false 6/0",
			"12:41:59  POST /dead 502 true 157/0",
			"12:41:59  GET /slow 499 false 0/0",
			"12:41:59  GET /drop 444 false 0/0",
			"12:41:59 b.example GET /a b 200 false 6/0",
			"12:42:00    400 false 157/0",
			"",
		},
		"nginx-vhost": {
			"12:41:59 shop.example GET / 200 false 6/0",
			"12:41:59 shop.example POST /dead 502 true 157/0",
			"12:41:59 shop.example GET /slow 499 false 0/0",
			"12:41:59 shop.example GET /drop 444 false 0/0",
			"12:41:59 b.example GET /a b 200 false 6/0",
			"12:42:00    400 false 157/0",
			"",
		},
		"nginx-json": {
			"12:41:59.475 shop.example GET / 200 false 153/117",
			"12:41:59.539 shop.example POST /dead 502 true 314/155",
			"12:41:59.891 shop.example GET /slow 499 false 0/80",
			"12:41:59.903 shop.example GET /drop 444 false 0/80",
			"12:41:59.941 b.example GET /a b 200 false 153/94",
			"12:42:00.453    400 false 309/0",
			"",
		},
		"caddy": {
			"12:42:03.123 Shop.Example:8080 GET / 200 false 5/0",
			"12:42:03.14 shop.example POST /dead 502 true 0/0",
			"12:42:03.465 shop.example GET /slow 0 false 0/0",
			"12:42:03.498 shop.example GET /drop 0 false 0/0",
			"12:42:03.562 b.example GET /a b 0 false 0/0",
			"line 6 is a message of the server's",
		},
		"traefik-common": {
			"20:02:35  GET / 200 false 1000/0",
			"20:02:36  GET /a 200 false 1000/0",
			"20:02:36  GET /a 200 false 1000/0",
			"20:02:36  POST /up 200 false 1000/0",
			"20:02:36  GET /fail 500 true 20/0",
			"20:02:36  GET /drop 502 true 11/0",
			"20:02:36  GET /slow 499 false 21/0",
			"20:02:37  GET /ws 0 false 0/0",
			"20:02:37  GET / 502 true 11/0",
			"20:02:37  GET / 404 false 19/0",
			"line 11 is a message of the server's",
		},
		"traefik-json": {
			"20:02:51.486 shop.example GET / 200 false 1000/0",
			"20:02:51.629 shop.example GET /a 200 false 1000/0",
			"20:02:51.752 shop.example GET /a 200 false 1000/0",
			"20:02:51.876 shop.example POST /up 200 false 1000/10",
			"20:02:52.012 shop.example GET /fail 500 true 20/0",
			"20:02:52.142 shop.example GET /drop 502 true 11/0",
			"20:02:52.276 shop.example GET /slow 499 false 21/0",
			"20:02:52.695 shop.example GET /ws 0 false 0/0",
			"20:02:52.827 dead.example GET / 502 true 11/0",
			"20:02:53.113 none.example GET / 404 false 19/0",
			"",
		},
		"haproxy-raw": haproxy, "haproxy-rfc3164": haproxy, "haproxy-rfc5424": haproxy, "haproxy-iso": haproxy,
	} {
		log, err := os.ReadFile("testdata/" + file + ".log")
		testkit.Check(t, err)
		zone, zoneless := "Asia/Tokyo", int64(0)
		if file == "haproxy-raw" || file == "haproxy-rfc3164" {
			zone, zoneless = "Europe/Berlin", 6
		}
		entries, summary, err := readAll(string(log), zoneNamed(t, zone))
		testkit.Check(t, err)
		var got []string
		for _, e := range entries {
			got = append(got, fmt.Sprintf(
				"%s %s %s %s %d %t %d/%d",
				e.Time.UTC().
					Format("15:04:05.999"),
				e.Host,
				e.Method,
				e.Path(),
				e.Status,
				e.Failed,
				e.BytesOut,
				e.BytesIn,
			))
		}
		if diff := cmp.Diff(want, append(got, summary.Skipped.String())); diff != "" || summary.Zoneless != zoneless {
			t.Errorf("%s: %d with no zone\n%s", file, summary.Zoneless, diff)
		}
	}
}

func TestReadDecodes(t *testing.T) {
	const count = 7000 // over two blocks
	log := strings.Repeat(goodLine+"\n", count)
	half := len(log) / 2
	for name, content := range map[string]string{
		"plain":              log,
		"no last line break": strings.TrimSpace(log),
		"gzip":               gzipped(t, log),
		"two gzip members":   gzipped(t, log[:half+7]) + gzipped(t, log[half+7:]),
		"CR":                 strings.ReplaceAll(log, "\n", "\r"),
		"BOMs and CRLF":      strings.Repeat("\ufeff"+strings.ReplaceAll(log[:half], "\n", "\r\n"), 2),
		"UTF-16LE, gzipped":  gzipped(t, utf16(t, log, unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":           utf16(t, log, unicode.BigEndian, unicode.UseBOM),
		"UTF-16 with no BOM": utf16(t, log, unicode.LittleEndian, unicode.IgnoreBOM),
		"comments":           "# a note\n\n \t\n" + log,
	} {
		entries, summary, err := readAll(content, calendar.Zone{})
		if err != nil || len(entries) != count || summary.Skipped.Lines != 0 {
			t.Errorf("%s: %d entries, %+v, %v", name, len(entries), summary, err)
		}
		for _, e := range entries {
			if e.Line != goodLine {
				t.Fatalf("%s: got the line %q", name, e.Line)
			}
		}
	}
}

func TestReadNumbersTheLinesThatItSkips(t *testing.T) {
	log := "#" + strings.Repeat("x", blockBytes-2) + "\r\n" + // The line break spans two blocks.
		strings.Repeat("\x00", 3*maxLineBytes) + goodLine + "\n" +
		strings.Repeat("x", 2*maxLineBytes) + "\n" +
		goodLine + "\n" +
		"2027/03/25 09:00:09 [error] 7#7: *4 open() failed, client: 192.0.2.1\n" +
		"Mar 25 09:00:00 web1 newsyslog[71]: logfile turned over\n" +
		"what\nelse\n" + goodLine[:len(goodLine)-1]
	_, summary, err := readAll(log, calendar.Zone{})
	testkit.Check(t, err)
	want := Summary{Requests: 2, Skipped: Skipped{Lines: 7, First: []SkippedLine{
		{2, Padding}, {3, TooLong}, {5, ServerMessage}, {6, Rotation}, {7, UnknownFormat},
	}}}
	if diff := cmp.Diff(want, summary); diff != "" || !strings.HasSuffix(summary.Skipped.String(), "; and 2 more") {
		t.Error(summary.Skipped, diff)
	}
}

func TestReadRefuses(t *testing.T) {
	zipped := gzipped(t, strings.Repeat(goodLine+"\n", 100))
	for content, want := range map[string]string{
		"":                            "it has no request: it is empty",
		"\nDear customer,\n":          "it has no request: line 2 is in no known log format",
		"BZh91AY&SY":                  "unpack it with bunzip2",
		zipped[:5]:                    "the gzip file is cut short",
		zipped[:len(zipped)/2]:        "the gzip file is cut short",
		zipped[:len(zipped)-4]:        "the gzip file is cut short",
		zipped + zipped[:20]:          "the gzip file is cut short",
		zipped[:len(zipped)-1] + "\t": "the gzip file is damaged",
	} {
		if _, _, err := readAll(content, calendar.Zone{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
	failing := io.MultiReader(strings.NewReader(goodLine+"\n"), iotest.ErrReader(os.ErrPermission))
	if _, err := Read(failing, calendar.Zone{}, func(*Entry) {}); !errors.Is(err, os.ErrPermission) {
		t.Error("a failed read gave", err)
	}
}

func FuzzRead(f *testing.F) {
	for line := range sampleLines {
		f.Add(line)
	}
	for line := range faultyLines {
		f.Add(goodLine + "\r\n" + line)
	}
	f.Fuzz(func(t *testing.T, log string) {
		entries, summary, err := readAll(log, calendar.Zone{})
		if err == nil && (len(entries) == 0 || summary.Requests != int64(len(entries))) {
			t.Errorf("%d entries, and the summary %+v", len(entries), summary)
		}
		for _, e := range entries {
			if e.BytesOut < 0 || e.BytesIn < 0 || e.Time.Year() < firstYear-1 ||
				strings.ContainsAny(e.Line, "\r\n\x00") {
				t.Errorf("%q gave %+v", log, e)
			}
		}
	})
}

func BenchmarkRead(b *testing.B) {
	for _, name := range []string{"nginx-combined", "haproxy-rfc5424", "caddy"} {
		b.Run(name, func(b *testing.B) {
			sample, err := os.ReadFile("testdata/" + name + ".log")
			testkit.Check(b, err)
			log := bytes.Repeat(sample, 10000)
			b.SetBytes(int64(len(log)))
			for b.Loop() {
				_, err := Read(bytes.NewReader(log), calendar.Zone{}, func(*Entry) {})
				testkit.Check(b, err)
			}
		})
	}
}

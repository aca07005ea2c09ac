package simulate

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Entry is a request of an access log, At a time after its first.
type Entry struct {
	At                 time.Duration
	Client             string
	Method, Host, Path string
	Referer, Agent     string
}

const quoted = `"((?:[^"\\]|\\.)*)"`

// A virtual host may come first, as in Apache's vhost_combined, and more may follow.
var logLine = regexp.MustCompile(`^(?:(\S+:\d+) +)?(\S+) +\S+ +[^\[]*\[([^\]]+)\] +` + quoted + ` +\d{3} +\S+(?: +` + quoted + ` +` + quoted + `)?`)

// ReadLog reads an access log in the combined or the common format, perhaps gzipped, to
// be replayed some times faster. The requests of each second are spread evenly over it.
func ReadLog(file string, speed float64) ([]Entry, error) {
	opened, err := os.Open(file)
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	raw := bufio.NewReader(opened)
	var text io.Reader = raw
	if magic, _ := raw.Peek(2); string(magic) == "\x1f\x8b" {
		text, err = gzip.NewReader(raw)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
	}
	lines := bufio.NewScanner(transform.NewReader(text, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(nil, 1<<20)
	lines.Split(anyLineEnd)
	var entries []Entry
	for n := 1; lines.Scan(); n++ {
		if line := strings.TrimSpace(lines.Text()); line != "" && line[0] != '#' {
			entry, err := parseEntry(line)
			if err != nil {
				return nil, fmt.Errorf("%s:%d: %w", file, n, err)
			}
			entries = append(entries, entry)
		}
	}
	if err := lines.Err(); err != nil || len(entries) == 0 {
		return nil, fmt.Errorf("%s: %w", file, cmp.Or(err, errors.New("it has no request")))
	}
	spread(entries, speed)
	return entries, nil
}

// anyLineEnd also splits at a carriage return with no line feed.
func anyLineEnd(data []byte, atEnd bool) (advance int, line []byte, err error) {
	if i := bytes.IndexAny(data, "\r\n"); i >= 0 && i+1 < len(data) && data[i] == '\r' && data[i+1] != '\n' {
		return i + 1, data[:i], nil
	}
	return bufio.ScanLines(data, atEnd)
}

// parseEntry gives a time since 1970.
func parseEntry(line string) (Entry, error) {
	field := logLine.FindStringSubmatch(line)
	if field == nil {
		return Entry{}, errors.New(`this is not in the combined log format, which is like: 192.0.2.1 - - [25/Mar/2027:09:00:00 +0000] "GET / HTTP/1.1" 200 512 "-" "curl"`)
	}
	at, err := time.Parse("02/Jan/2006:15:04:05 -0700", field[3])
	if err != nil {
		return Entry{}, fmt.Errorf("%q is not a time like 25/Mar/2027:09:00:00 +0000", field[3])
	}
	given := func(text string) string { return map[bool]string{true: text}[text != "-"] }
	e := Entry{At: time.Duration(at.UnixNano()), Host: field[1], Client: field[2], Referer: given(field[5]), Agent: given(field[6])}
	// What is no request at all was still sent, and is of the usual class.
	if words := strings.Fields(field[4]); len(words) > 1 {
		if target, err := url.ParseRequestURI(words[1]); err == nil {
			e.Method = words[0]
			e.Path = target.Path
			e.Host = cmp.Or(target.Host, e.Host)
		}
	}
	return e, nil
}

// spread sorts the entries, since a log is in the order in which requests ended.
func spread(entries []Entry, speed float64) {
	slices.SortStableFunc(entries, func(a, b Entry) int { return cmp.Compare(a.At, b.At) })
	first := entries[0].At
	for rest := entries; len(rest) > 0; {
		at := rest[0].At
		together := 1
		for together < len(rest) && rest[together].At == at {
			together++
		}
		for i := range together {
			offset := 0.0
			if at%time.Second == 0 { // and not stamped more finely
				offset = (float64(i) + 0.5) / float64(together)
			}
			rest[i].At = seconds(((at - first).Seconds() + offset) / speed)
		}
		rest = rest[together:]
	}
	slices.SortStableFunc(entries, func(a, b Entry) int { return cmp.Compare(a.At, b.At) })
}

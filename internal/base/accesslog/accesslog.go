// Package accesslog reads web servers' access logs in the combined and the common format.
package accesslog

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
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Entry is one line of a log. A field that the line does not have is empty.
type Entry struct {
	Time               time.Time
	Client             string
	Method, Host, Path string
	Referer, Agent     string
}

const maxLineBytes = 1 << 20

// Read calls take for each entry of a log file, which may be gzipped. It skips empty lines and comments, and stops
// at the first line that it cannot parse.
func Read(file string, take func(Entry)) error {
	opened, err := os.Open(file)
	if err != nil {
		return err
	}
	defer opened.Close()
	text, err := decode(opened)
	if err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}

	lines := bufio.NewScanner(text)
	lines.Buffer(nil, maxLineBytes)
	lines.Split(scanLines)
	for number := 1; lines.Scan(); number++ {
		line := strings.TrimSpace(lines.Text())
		if line == "" || line[0] == '#' {
			continue
		}
		entry, err := parseLine(line)
		if err != nil {
			return fmt.Errorf("%s:%d: %w", file, number, err)
		}
		take(entry)
	}
	if err := lines.Err(); err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	return nil
}

// decode undoes gzip compression, and converts text that starts with a byte-order mark to UTF-8.
func decode(r io.Reader) (io.Reader, error) {
	const gzipMagic = "\x1f\x8b"
	buffered := bufio.NewReader(r)
	r = buffered
	if start, _ := buffered.Peek(len(gzipMagic)); string(start) == gzipMagic {
		unzipped, err := gzip.NewReader(buffered)
		if err != nil {
			return nil, err
		}
		r = unzipped
	}
	return transform.NewReader(r, unicode.BOMOverride(transform.Nop)), nil
}

// scanLines is bufio.ScanLines, except that a carriage return with no line feed also ends a line.
func scanLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	if i := bytes.IndexAny(data, "\r\n"); i >= 0 && i+1 < len(data) && data[i] == '\r' && data[i+1] != '\n' {
		return i + 1, data[:i], nil
	}
	return bufio.ScanLines(data, atEOF)
}

const quoted = `"((?:[^"\\]|\\.)*)"`

// linePattern matches the start of a line, since many servers add fields of their own at the end.
var linePattern = regexp.MustCompile(`^` +
	`(?:(\S+:\d+) +)?` + // the virtual host, as in Apache's vhost_combined
	`(\S+) +\S+ +[^\[]*` + // the client, the identity and the user
	`\[([^\]]+)\] +` + quoted + ` +\d{3} +\S+` + // the time, the request line, the status and the size
	`(?: +` + quoted + ` +` + quoted + `)?`) // the referer and the user agent

// The groups of linePattern.
const (
	hostGroup = iota + 1
	clientGroup
	timeGroup
	requestGroup
	refererGroup
	agentGroup
)

func parseLine(line string) (Entry, error) {
	groups := linePattern.FindStringSubmatch(line)
	if groups == nil {
		return Entry{}, errors.New(`this is not in the combined log format, which is like: ` +
			`192.0.2.1 - - [25/Mar/2027:09:00:00 +0000] "GET / HTTP/1.1" 200 512 "-" "curl"`)
	}
	at, err := time.Parse("02/Jan/2006:15:04:05 -0700", groups[timeGroup])
	if err != nil {
		return Entry{}, fmt.Errorf("%q is not a time like 25/Mar/2027:09:00:00 +0000", groups[timeGroup])
	}
	entry := Entry{
		Time:    at,
		Host:    groups[hostGroup],
		Client:  groups[clientGroup],
		Referer: optional(groups[refererGroup]),
		Agent:   optional(groups[agentGroup]),
	}
	// A request line that is not HTTP still reached the server, so it is an entry with no method or path.
	words := strings.Fields(groups[requestGroup])
	if len(words) < 2 {
		return entry, nil
	}
	if target, err := url.ParseRequestURI(words[1]); err == nil {
		entry.Method = words[0]
		entry.Path = target.Path
		entry.Host = cmp.Or(target.Host, entry.Host)
	}
	return entry, nil
}

// optional returns a field's value, or "" for the dash that logs write in place of none.
func optional(field string) string {
	if field == "-" {
		return ""
	}
	return field
}

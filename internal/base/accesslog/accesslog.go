// Package accesslog reads the access logs of web servers and proxies: the common and combined formats with or without
// a virtual host, HAProxy's httplog, and the JSON of Caddy, Traefik and nginx. It recognises each line by its content,
// and holds only one block of the log in memory.
package accesslog

import (
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"example.com/esla/model/calendar"
)

// Entry is one request in a log. A field that the line does not have is empty.
//
// The strings are parts of a large block of text. Clone any that is kept, or the whole block stays in memory.
type Entry struct {
	Time time.Time
	Destination
	Client string
	// Target is the path and the query, as the client sent them.
	Method, Target string
	Referer, Agent string
	// Status is 0 if the line has none.
	Status int
	// Failed says that the client got a server error, or got no response although it waited.
	Failed bool
	// BytesOut were sent to the client, and BytesIn were received from it.
	BytesOut, BytesIn int64

	// Line is the text of the line, without the space around it.
	Line string
	// Unterminated says that the log ends with no line break after this line, so the server may still be writing it.
	Unterminated bool
}

// Destination holds all that a line says about where its request was sent.
type Destination struct {
	// Host is as it was logged: in any case, and perhaps with a port.
	Host string
	// Scheme is "http" or "https".
	Scheme string
	// Address and Port are those on which the server accepted the request.
	Address, Port string
	// Frontend and Backend name sections of HAProxy's configuration.
	Frontend, Backend string
}

// Path returns the decoded path of the request, or "" if its target is not valid.
func (e *Entry) Path() string {
	target, err := url.ParseRequestURI(e.Target)
	if err != nil {
		return ""
	}
	return target.Path
}

// setRequest reads a request line. One that is not HTTP still reached the server, and has no method or target.
func (e *Entry) setRequest(request string) {
	method, rest := cutWord(request)
	target, _ := cutWord(rest)
	if e.setTarget(target) {
		e.Method = method
	}
}

// setTarget reads a request's target, and reports whether it is one. The host of an absolute URL replaces any other.
func (e *Entry) setTarget(target string) bool {
	if strings.HasPrefix(target, "/") || target == "*" {
		e.Target = target
		return true
	}
	scheme, rest, isAbsolute := strings.Cut(target, "://")
	if !isAbsolute {
		return false
	}
	end := strings.IndexAny(rest, "/?")
	if end < 0 {
		end = len(rest)
	}
	e.Scheme = strings.ToLower(scheme)
	e.Host = rest[strings.LastIndexByte(rest[:end], '@')+1 : end]
	e.Target = rest[end:]
	if !strings.HasPrefix(e.Target, "/") {
		e.Target = "/" + e.Target
	}
	return true
}

// setStatus reads a status. A dash, 0 or -1 in its place says that no response was sent.
func (e *Entry) setStatus(text string) bool {
	const highest = 999
	status, ok := parseNumber(text)
	if text != "-" && text != "-1" && (!ok || status > highest) {
		return false
	}
	e.Status = int(status)
	e.Failed = e.Status == 0 || e.Status/100 == http.StatusInternalServerError/100
	return true
}

// Summary describes a log that has been read.
type Summary struct {
	// Requests counts the entries.
	Requests int64
	Skipped  Skipped
	// Zoneless counts the entries whose lines state no time zone.
	Zoneless     int64
	RepeatedHour RepeatedHour
	// Sizeless counts the entries whose lines are JSON with no key for the bytes out.
	Sizeless int64
	// MayBeNew says that the log has no request, but only the few lines that a server may write before its first.
	MayBeNew bool
}

// ErrNoRequest means that a log has no line that can be read.
var ErrNoRequest = errors.New("it has no request")

// Read calls take for each request in a log, which may be gzipped, and in UTF-8 or UTF-16. The entry is valid only
// during the call. A time that has no zone of its own is in zone.
//
// Read passes over the lines that it cannot read, and counts them. It fails if that leaves no request, or if the log
// cannot be read to its end.
func Read(log io.Reader, zone calendar.Zone, take func(*Entry)) (Summary, error) {
	return ReadFrom(log, zone, 0, take)
}

// ReadFrom is Read for a log that is known to start at about a Unix time, unless that is 0. The time matters only if
// the log starts in an hour that came twice: see RepeatedHour.
func ReadFrom(log io.Reader, zone calendar.Zone, start int64, take func(*Entry)) (Summary, error) {
	text, err := Decode(log)
	if err != nil {
		return Summary{}, err
	}
	var summary Summary
	var entry Entry
	p := parser{clock: wallClock{zone: zone, last: start}}
	mayBeNew := true
	for line, err := range splitLines(text) {
		if err != nil {
			return summary, explain(err)
		}
		if line.fault != none {
			summary.Skipped.add(line.number, line.fault)
			mayBeNew = mayBeNew && line.fault.isRoutine()
			continue
		}
		entry = Entry{Line: trim(line.text), Unterminated: line.unterminated}
		if entry.Line == "" || entry.Line[0] == '#' {
			continue
		}
		if cause := p.parse(entry.Line, &entry); cause != none {
			summary.Skipped.add(line.number, cause)
			mayBeNew = mayBeNew && (cause.isRoutine() || line.unterminated)
			continue
		}
		summary.Requests++
		take(&entry)
	}
	summary.Zoneless = p.zoneless
	summary.RepeatedHour = p.clock.repeated
	summary.Sizeless = p.sizeless
	if summary.Requests == 0 {
		summary.MayBeNew = mayBeNew && summary.Skipped.Lines <= maxLinesOfNewLog
		return summary, summary.Skipped.refusal()
	}
	return summary, nil
}

// trim removes the space around a line, and the byte-order mark that starts each of several files that were joined.
func trim(line string) string { return strings.TrimSpace(strings.TrimPrefix(line, "\ufeff")) }

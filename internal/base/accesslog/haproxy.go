package accesslog

import (
	"strings"
	"time"
)

// parseHAProxy reads HAProxy's httplog and httpslog, whose line has been cut around its time:
//
//	[syslog prefix] client:port [time] frontend backend/server timers status size cookie cookie state
//	connections queues [{request captures}] [{response captures}] "request" ...
func (p *parser) parseHAProxy(head, stamp, rest string, e *Entry) Cause {
	const (
		frontend = iota
		backend
		timers
		status
		size
		_ // the request's cookie
		_ // the response's cookie
		state
		_ // the counts of connections
		queues
		fieldCount
	)
	var fields [fieldCount]string
	for i := range fields {
		fields[i], rest = cutWord(rest)
	}
	const timerCount = 5
	switch {
	case strings.HasSuffix(fields[frontend], ":"): // an error on a connection, such as a failed TLS handshake
		return ServerMessage
	case strings.Count(fields[timers], "/") != timerCount-1:
		return UnknownFormat
	case fields[queues] == "" || rest == "":
		return CutShort
	case !e.setStatus(fields[status]):
		return BadStatus
	}
	var ok bool
	e.BytesOut, ok = parseSize(strings.TrimPrefix(fields[size], "+")) // "option logasap" writes the sign.
	if !ok {
		return BadSize
	}
	if cause := e.setCapturesAndRequest(rest); cause != none {
		return cause
	}
	if cause := e.setTermination(fields[state]); cause != none {
		return cause
	}
	e.setFrontend(fields[frontend])
	e.Backend, _, _ = strings.Cut(fields[backend], "/")

	head = strings.TrimRight(head, " ")
	prefix := head[:strings.LastIndexByte(head, ' ')+1]
	e.Client = withoutPort(head[len(prefix):])
	e.Time, ok = p.haproxyTime(stamp, prefix, fields[timers])
	if !ok {
		return BadTime
	}
	return none
}

// setFrontend reads a frontend's name, which HAProxy marks with a tilde if the client used TLS.
func (e *Entry) setFrontend(field string) {
	name, isSecure := strings.CutSuffix(field, "~")
	e.Frontend = name
	if isSecure {
		e.Scheme = "https"
	} else if e.Scheme == "" {
		e.Scheme = "http"
	}
}

// setCapturesAndRequest reads the end of a line. The log does not say which headers were captured, so the host is the
// first capture that looks like one.
func (e *Entry) setCapturesAndRequest(text string) Cause {
	for isFirst := true; strings.HasPrefix(text, "{"); isFirst = false {
		captures, rest, _ := strings.Cut(text[1:], "}")
		text = skipSpace(rest)
		for capture := range strings.SplitSeq(captures, "|") {
			if isFirst && e.Host == "" && isHostName(capture) {
				e.Host = capture
			}
		}
	}
	if !strings.HasPrefix(text, `"`) {
		return CutShort
	}
	// HAProxy truncates a line with a long URL, and writes a quote within a URL as #22.
	request, _, closed := strings.Cut(text[1:], `"`)
	if !closed && e.Unterminated {
		return CutShort
	}
	e.setRequest(request)
	return none
}

// setTermination reads a termination state. Its first letter says who ended the session, where C is the client and c
// the client's timeout. Its second says in which phase: R is before the whole request had come, and D and L are after
// the response had begun.
func (e *Entry) setTermination(state string) Cause {
	if len(state) < 2 || state[0] != 'C' && state[0] != 'c' {
		return none
	}
	if state[1] == 'R' && e.Method == "" {
		return EmptyRequest
	}
	if state[1] != 'D' && state[1] != 'L' {
		e.Failed = false // HAProxy logs a 503 that it never sent when a client leaves the queue.
	}
	return none
}

// haproxyTime reads the time at which a request came. HAProxy writes it with no zone.
func (p *parser) haproxyTime(stamp, prefix, timers string) (time.Time, bool) {
	wall, rest, ok := parseWall(stamp)
	if !ok {
		return time.Time{}, false
	}
	nanoseconds, rest := cutFraction(rest)
	if offset, hasOffset := parseOffset(rest); hasOffset {
		return time.Unix(wall-offset, nanoseconds), true
	}
	if rest != "" {
		return time.Time{}, false
	}
	logged, hasZone := syslogTime(prefix)
	if !hasZone {
		p.zoneless++
		return time.Unix(p.clock.instant(wall), nanoseconds), true
	}
	milliseconds, _ := parseNumber(strings.TrimPrefix(timers[strings.LastIndexByte(timers, '/')+1:], "+"))
	return time.Unix(wall-offsetAt(logged, wall+milliseconds/1000), nanoseconds), true
}

// syslogTime returns the time in a syslog prefix, if that time has a zone.
func syslogTime(prefix string) (time.Time, bool) {
	for word := range strings.SplitSeq(prefix, " ") {
		word = word[strings.IndexByte(word, '>')+1:] // after the priority
		if at, ok := parseISO(word); ok {
			return at, true
		}
	}
	return time.Time{}, false
}

// offsetAt returns the seconds that HAProxy's clock was ahead of UTC, for a request that ended at a wall time and was
// logged at an instant. That is the offset of the prefix, unless the two clocks differ by whole quarters of an hour,
// as they do when a collector stamps lines in UTC.
func offsetAt(logged time.Time, ended int64) int64 {
	const (
		widestOffset = 14 * time.Hour
		longestDelay = 2 * time.Second
	)
	ahead := time.Unix(ended, 0).Sub(logged)
	offset := ahead.Round(time.Hour / 4)
	if offset.Abs() <= widestOffset && (ahead-offset).Abs() <= longestDelay {
		return int64(offset / time.Second)
	}
	_, stated := logged.Zone()
	return int64(stated)
}

// withoutPort returns the address in a text that ends with a colon and a port.
func withoutPort(text string) string {
	if colon := strings.LastIndexByte(text, ':'); colon > 0 {
		text = text[:colon]
	}
	return strings.Trim(text, "[]")
}

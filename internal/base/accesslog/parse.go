package accesslog

import (
	"regexp"
	"strings"
)

// parser reads the lines of one log, in order.
type parser struct {
	stamps stampCache
	clock  wallClock
	// zoneless counts the entries whose time was read by clock.
	zoneless int64
	// sizeless counts the entries that state no size.
	sizeless int64
}

// parse fills an entry from a line that is not empty, or says why the line is not a request.
func (p *parser) parse(line string, e *Entry) Cause {
	line = skipContainer(line)
	if line[0] == '{' {
		return p.parseJSON(line, e)
	}
	head, stamp, rest, found := cutStamp(line)
	if object := strings.Index(head, ` {"`); object >= 0 { // JSON after a syslog prefix
		return p.parseJSON(line[object+1:], e)
	}
	cause := UnknownFormat
	if found && (rest == "" || rest[0] == '"') {
		cause = p.parseCombined(head, stamp, rest, e)
	} else if found {
		cause = p.parseHAProxy(head, stamp, rest, e)
	}
	if cause == UnknownFormat {
		return diagnose(line, e.Unterminated)
	}
	return cause
}

// cutStamp cuts a line around its first date in square brackets. If there is none, head is the whole line.
func cutStamp(line string) (head, stamp, rest string, found bool) {
	const shortest = len("2027-03-25T09:00:00Z")
	for from := 0; ; {
		open := strings.IndexByte(line[from:], '[')
		if open < 0 {
			return line, "", "", false
		}
		from += open + 1
		if from+shortest > len(line) || !isDigit(line[from]) || line[from+2] != '/' && line[from+4] != '-' {
			continue
		}
		stamp, rest, found = strings.Cut(line[from:], "]")
		if !found {
			return line, "", "", false
		}
		if len(stamp) >= shortest {
			return line[:from-1], stamp, skipSpace(rest), true
		}
	}
}

var (
	rotationPattern = regexp.MustCompile(`logfile turned over|newsyslog|logrotate`)
	// messagePattern matches the error logs of nginx, Apache and Traefik, and HAProxy's notices.
	messagePattern = regexp.MustCompile(`(?i)\[(\w*:)?(debug|info|notice|warn|warning|error|crit|alert|emerg)\]|` +
		`\blevel=\w|^\S+ (\x1b\[\d+m)*(trc|dbg|inf|wrn|err|ftl)\b|` +
		`haproxy\[\d+\]: [a-z]|^(server|proxy|backend) \S+ (is|has|started|stopped)`)
	// startPattern matches a line in the combined format that stops before the end of its time.
	startPattern = regexp.MustCompile(`^(\S+ ){2,3}\S+ \[[\w/:+ -]*$`)
)

// diagnose says what a line is that has none of the formats.
func diagnose(line string, unterminated bool) Cause {
	const enough = 160
	start := line[:min(len(line), enough)]
	switch {
	case rotationPattern.MatchString(start):
		return Rotation
	case messagePattern.MatchString(start):
		return ServerMessage
	case startPattern.MatchString(start), unterminated && isDigit(line[0]):
		return CutShort
	}
	return UnknownFormat
}

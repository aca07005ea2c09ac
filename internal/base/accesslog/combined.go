package accesslog

import "strings"

// parseCombined reads the common and the combined format, whose line has been cut around its time:
//
//	[host] client identity user [time] "request" status size ["referer" "agent"] ...
//
// It ignores the fields that many servers add at the end.
func (p *parser) parseCombined(head, stamp, rest string, e *Entry) Cause {
	if !e.setClient(head) {
		return UnknownFormat
	}
	at, ok := p.stamps.parse(stamp)
	if !ok {
		return BadTime
	}
	e.Time = at
	if rest == "" {
		return CutShort
	}
	request, rest := cutRequest(rest)
	status, rest := cutWord(rest)
	size, rest := cutWord(rest)
	if size == "" {
		return CutShort
	}
	e.setRequest(request)
	if len(status) != len("200") && status != "-" && status != "0" || !e.setStatus(status) {
		return BadStatus
	}
	e.BytesOut, ok = parseSize(size)
	if !ok {
		return BadSize
	}

	for _, field := range []*string{&e.Referer, &e.Agent} {
		if !strings.HasPrefix(rest, `"`) {
			break
		}
		var closed bool
		*field, rest, closed = cutQuoted(rest)
		*field = optional(*field)
		// A line that syslog has truncated has all that matters. One that is still being written will come again.
		if !closed && e.Unterminated {
			return CutShort
		}
	}
	// Traefik logs an upgraded connection, such as a WebSocket, with the status 0.
	if status == "0" || e.Status == 0 && isAnsweredByTraefik(rest) {
		e.Failed = false
	}
	return none
}

// cutRequest returns the quoted request line, and the fields after it. Traefik does not escape the quotes in a URL,
// but a URL has no space, so such a request line still has three words.
func cutRequest(text string) (request, rest string) {
	request, rest, _ = cutQuoted(text)
	if strings.Count(request, " ") != 1 {
		return request, rest
	}
	_, afterMethod := cutWord(text)
	_, afterTarget := cutWord(afterMethod)
	version, fields := cutWord(afterTarget)
	if !strings.HasPrefix(version, "HTTP/") || !strings.HasSuffix(version, `"`) {
		return request, rest
	}
	return text[1 : len(text)-len(afterTarget)+len(version)-1], fields
}

// setClient reads the words before the time, and reports whether there are enough of them.
func (e *Entry) setClient(head string) bool {
	// A syslog prefix ends with the program's name and a colon. An IPv6 address can end with two.
	if prefix, rest, found := strings.Cut(head, ": "); found && !strings.HasSuffix(prefix, ":") {
		if !strings.Contains(prefix, " - ") { // which would put the colon in a user's name
			head = skipSpace(rest)
		}
	}
	first, rest := cutWord(skipRuntimePrefix(head))
	second, rest := cutWord(rest)
	_, rest = cutWord(rest)
	switch {
	case second == "-" || strings.HasSuffix(first, ","): // The client may be a list, from X-Forwarded-For.
		e.Client = strings.TrimSuffix(first, ",")
	case rest != "":
		e.Host = optionalHost(first)
		e.Client = strings.TrimSuffix(second, ",")
	case isHostName(second): // lighttpd writes the host in place of the identity.
		e.Client = first
		e.Host = second
	default:
		e.Client = first
	}
	return second != "" && e.Client != ""
}

// isAnsweredByTraefik reports whether the fields after the agent are Traefik's, and name no server. Traefik logs no
// status for such a request, although it sent a redirect or a 404 itself.
func isAnsweredByTraefik(fields string) bool {
	words := strings.Fields(fields)
	const count = 4 // the request's number, the router, the server and the duration
	return len(words) == count && strings.Trim(words[2], `"`) == "-" && strings.HasSuffix(words[3], "ms")
}

// isHostName reports whether a text is a domain name with a dot in it, with or without a port.
func isHostName(text string) bool {
	name, port, hasPort := strings.Cut(text, ":")
	if _, isNumber := parseNumber(port); hasPort && !isNumber {
		return false
	}
	name = strings.TrimSuffix(name, ".")
	for i := range len(name) {
		if c := name[i]; !isLetter(c) && !isDigit(c) && c != '.' && c != '-' && c != '_' {
			return false
		}
	}
	lastDot := strings.LastIndexByte(name, '.')
	return lastDot > 0 && lastDot+1 < len(name) && isLetter(name[lastDot+1])
}

package accesslog

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

// field is one fact that a JSON line can state.
type field int

const (
	timeField field = iota
	statusField
	bytesOutField
	bytesInField
	hostField
	schemeField
	addressField
	portField
	clientField
	peerField // the client's address with its port
	requestField
	methodField
	targetField
	refererField
	agentField
	loggerField
	messageField
	wrappedField // a whole line, as Docker's json-file driver stores it
	fieldCount
)

// fieldNames lists the names that Caddy, Traefik and nginx's variables give to each field, the best first.
var fieldNames = [fieldCount][]string{
	timeField: {
		"StartUTC", "StartLocal", "ts", "msec", "time_iso8601", "time_local", "@timestamp", "timestamp", "time",
	},
	statusField: {"DownstreamStatus", "status", "status_code", "response_status", "OriginStatus"},
	bytesOutField: {
		"DownstreamContentSize", "bytes_sent", "body_bytes_sent", "size", "bytes", "OriginContentSize",
	},
	bytesInField: {"RequestContentSize", "bytes_read", "request_length", "bytes_received"},
	hostField:    {"RequestAddr", "RequestHost", "http_host", "vhost", "host", "server_name", "ssl_server_name"},
	schemeField:  {"RequestScheme", "scheme"},
	addressField: {"server_addr"},
	portField:    {"server_port"},
	clientField:  {"ClientHost", "client_ip", "remote_ip", "remote_addr"},
	peerField:    {"ClientAddr"},
	requestField: {"request"},
	methodField:  {"RequestMethod", "request_method", "method"},
	targetField:  {"RequestPath", "request_uri", "uri", "path"},
	refererField: {"request_Referer", "Referer", "http_referer", "http_referrer", "referer", "referrer"},
	agentField:   {"request_User-Agent", "User-Agent", "http_user_agent", "user_agent"},
	loggerField:  {"logger"},
	messageField: {"msg", "message", "level"},
	wrappedField: {"log"},
}

// meaning says which field a name stands for. Of two names for one field, that with the higher rank wins.
type meaning struct {
	field field
	rank  int
}

var meanings = func() map[string]meaning {
	all := map[string]meaning{}
	for f, names := range fieldNames {
		for i, name := range names {
			all[name] = meaning{field: field(f), rank: len(names) - i}
		}
	}
	return all
}()

// looseMeanings has the meanings of the names in lower case, which are those that users spell in their own ways. Its
// keys are as appendFolded writes them.
var looseMeanings = func() map[string]meaning {
	all := map[string]meaning{}
	for name, m := range meanings {
		key := string(appendFolded(nil, name))
		if name == strings.ToLower(name) && m.rank > all[key].rank {
			all[key] = m
		}
	}
	return all
}()

// appendFolded appends a name in lower case, and without the separators between its words.
func appendFolded(folded []byte, name string) []byte {
	for i := range len(name) {
		switch c := name[i]; {
		case 'A' <= c && c <= 'Z':
			folded = append(folded, c-'A'+'a')
		case c != '_' && c != '-' && c != '.' && c != ' ':
			folded = append(folded, c)
		}
	}
	return folded
}

// meaningOf returns the meaning of a name. Its rank is 0 if the name is unknown.
func meaningOf(name string) meaning {
	if m, known := meanings[name]; known {
		return m
	}
	var buffer [64]byte
	return looseMeanings[string(appendFolded(buffer[:0], name))]
}

// SizeKeys returns the keys that a JSON format of the user's own can give the bytes out under.
func SizeKeys() []string {
	return slices.DeleteFunc(slices.Clone(fieldNames[bytesOutField]), func(name string) bool {
		return name != strings.ToLower(name)
	})
}

// jsonLine holds the fields of one line.
type jsonLine struct {
	values [fieldCount]string
	ranks  [fieldCount]int
	// isCaddy says that the request is an object. isSecure says that Caddy has described its TLS connection.
	isCaddy, isSecure bool
	// hasSize says that the line states the bytes out, if only as a dash.
	hasSize bool
}

// add takes a member of the line's object.
func (l *jsonLine) add(name, value string) {
	if name == "request" && strings.HasPrefix(value, "{") {
		l.isCaddy = true
		eachMember(value, l.addOfRequest)
		return
	}
	l.set(name, value)
}

// addOfRequest takes a member of Caddy's object for the request.
func (l *jsonLine) addOfRequest(name, value string) {
	switch name {
	case "headers":
		eachMember(value, func(header, values string) {
			if header == "Referer" || header == "User-Agent" {
				l.set(header, values)
			}
		})
	case "tls":
		l.isSecure = true
	case "remote_addr": // before Caddy 2.5
		l.values[peerField] = textOf(value)
	default:
		l.set(name, value)
	}
}

func (l *jsonLine) set(name, value string) {
	m := meaningOf(name)
	if m.rank <= l.ranks[m.field] {
		return
	}
	text := textOf(value)
	l.hasSize = l.hasSize || m.field == bytesOutField && text != ""
	if text != "" && (text != "-" || m.field == statusField) {
		l.values[m.field] = text
		l.ranks[m.field] = m.rank
	}
}

// parseJSON reads a line that is a JSON object.
func (p *parser) parseJSON(object string, e *Entry) Cause {
	var l jsonLine
	if !eachMember(object, l.add) {
		if strings.HasPrefix(skipSpace(object[1:]), `"`) {
			return CutShort
		}
		return UnknownFormat
	}
	values := &l.values
	status := values[statusField]
	wrapped := strings.TrimSpace(values[wrappedField])
	switch {
	case status == "" && wrapped != "":
		e.Unterminated = false
		return p.parse(wrapped, e)
	case status == "" && values[messageField] != "":
		return ServerMessage
	case status == "":
		return BadStatus
	case strings.HasPrefix(values[loggerField], "http.") && !strings.HasPrefix(values[loggerField], "http.log.access"):
		return ServerMessage // Caddy's error log repeats the request and the status.
	case !e.setStatus(status):
		return BadStatus
	}
	// Caddy and Traefik log 0 when no handler set a status: for an empty response, a WebSocket, or a client that left.
	if status == "0" && (l.isCaddy || l.ranks[statusField] == meanings["DownstreamStatus"].rank) {
		e.Failed = false
	}
	var hasOut, hasIn, hasTime bool
	e.BytesOut, hasOut = parseSize(cmp.Or(values[bytesOutField], "-"))
	e.BytesIn, hasIn = parseSize(cmp.Or(values[bytesInField], "-"))
	if !hasOut || !hasIn {
		return BadSize
	}
	e.Time, hasTime = p.jsonTime(values[timeField])
	if !hasTime {
		return BadTime
	}
	if !l.hasSize {
		p.sizeless++
	}
	l.describeRequest(e)
	return none
}

// describeRequest fills the fields of an entry that a line need not have.
func (l *jsonLine) describeRequest(e *Entry) {
	values := &l.values
	e.Destination = Destination{
		Host:    optionalHost(values[hostField]),
		Scheme:  values[schemeField],
		Address: values[addressField],
		Port:    values[portField],
	}
	if l.isSecure {
		e.Scheme = "https"
	} else if l.isCaddy {
		e.Scheme = "http"
	}
	e.Client = cmp.Or(values[clientField], withoutPort(values[peerField]))
	e.Referer = values[refererField]
	e.Agent = values[agentField]
	e.Method = values[methodField]
	e.setTarget(values[targetField])
	e.setRequest(values[requestField])
}

// jsonTime reads a time in any of the forms that the servers can be set to write.
func (p *parser) jsonTime(text string) (time.Time, bool) {
	if at, ok := parseEpoch(text); ok {
		return at, true
	}
	if at, ok := p.stamps.parse(text); ok {
		return at, true
	}
	// Caddy's "wall" formats are in UTC unless it is told otherwise, and do not say which.
	wall, err := time.Parse("2006/01/02 15:04:05", text)
	if err != nil || wall.Year() < firstYear || wall.Year() > lastYear {
		return time.Time{}, false
	}
	p.zoneless++
	return time.Unix(p.clock.instant(wall.Unix()), int64(wall.Nanosecond())), true
}

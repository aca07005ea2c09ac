package simulate

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"example.com/esla/internal/base/accesslog"
)

// Entry is one request of an access log that is replayed.
type Entry struct {
	// At is the time since the start of the replay.
	At time.Duration
	// Client and Agent together identify a client, for user sessions.
	Client             string
	Method, Host, Path string
	Referer, Agent     string
}

// ReadLog reads an access log in the combined or the common format, which may be gzipped. The entries are timed for
// a replay at speed times the logged pace, with the requests of each logged second spread evenly over it.
func ReadLog(file string, speed float64) ([]Entry, error) {
	var entries []Entry
	err := accesslog.Read(file, func(e accesslog.Entry) {
		entries = append(entries, Entry{
			At:      time.Duration(e.Time.UnixNano()),
			Client:  e.Client,
			Method:  e.Method,
			Host:    e.Host,
			Path:    e.Path,
			Referer: e.Referer,
			Agent:   e.Agent,
		})
	})
	if err != nil {
		return nil, err
	}
	if len(entries) == 0 {
		return nil, fmt.Errorf("%s: it has no request", file)
	}
	scheduleReplay(entries, speed)
	return entries, nil
}

// scheduleReplay turns the entries' Unix times into times of the replay. It sorts the entries, since a log is in
// the order in which requests ended.
func scheduleReplay(entries []Entry, speed float64) {
	byTime := func(a, b Entry) int { return cmp.Compare(a.At, b.At) }
	slices.SortStableFunc(entries, byTime)
	first := entries[0].At
	for rest := entries; len(rest) > 0; {
		logged := rest[0].At
		count := 1
		for count < len(rest) && rest[count].At == logged {
			count++
		}
		for i := range count {
			offset := 0.0
			if logged%time.Second == 0 { // A time with a fraction is already exact.
				offset = (float64(i) + 0.5) / float64(count)
			}
			rest[i].At = fromSeconds(((logged - first).Seconds() + offset) / speed)
		}
		rest = rest[count:]
	}
	slices.SortStableFunc(entries, byTime)
}

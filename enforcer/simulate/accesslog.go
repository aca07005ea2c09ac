package simulate

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"example.com/esla/internal/base/accesslog"
	"example.com/esla/model/calendar"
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

// Replay is the part of an access log that a run needs.
type Replay struct {
	Entries []Entry
	// Requests counts the requests in the whole log.
	Requests int64
	// Skipped counts the lines that could not be read, and Causes describes the first few of them.
	Skipped int64
	Causes  string
}

// ReadLog returns all the entries that ReadReplay finds in a log.
func ReadLog(file string, speed float64) ([]Entry, error) {
	replay, err := ReadReplay(file, speed, never)
	return replay.Entries, err
}

// ReadReplay reads an access log, which may be gzipped: in the common or the combined format, HAProxy's httplog, or
// the JSON of Caddy, Traefik or nginx. It passes over the lines that it cannot read.
//
// The entries are timed for a replay at speed times the logged pace, with the requests of each logged second spread
// evenly over it. Only those within length of the replay's start are kept.
func ReadReplay(file string, speed float64, length time.Duration) (Replay, error) {
	log, err := os.Open(file)
	if err != nil {
		return Replay{}, err
	}
	defer log.Close()
	kept := earliestEntries{span: length.Seconds()*speed + 1, first: math.MaxInt64}
	summary, err := accesslog.Read(log, calendar.Zone{}, kept.add)
	if err != nil {
		return Replay{}, fmt.Errorf("%s: %w", file, err)
	}
	kept.prune()
	scheduleReplay(kept.entries, speed)
	return Replay{
		Entries:  slices.DeleteFunc(kept.entries, func(e Entry) bool { return e.At > length }),
		Requests: summary.Requests,
		Skipped:  summary.Skipped.Lines,
		Causes:   summary.Skipped.String(),
	}, nil
}

// earliestEntries collects the entries within a span of a log's earliest, wherever in the log that is. Their At is a
// Unix time.
type earliestEntries struct {
	span    float64 // in seconds
	first   time.Duration
	entries []Entry
	// pruned is the number of entries after the last pruning.
	pruned int
}

func (k *earliestEntries) add(e *accesslog.Entry) {
	at := time.Duration(e.Time.UnixNano())
	k.first = min(k.first, at)
	if k.isLate(at) {
		return
	}
	k.entries = append(k.entries, Entry{
		At:      at,
		Client:  strings.Clone(e.Client),
		Method:  strings.Clone(e.Method),
		Host:    strings.Clone(e.Host),
		Path:    strings.Clone(e.Path()),
		Referer: strings.Clone(e.Referer),
		Agent:   strings.Clone(e.Agent),
	})
	if len(k.entries) > 2*k.pruned {
		k.prune()
	}
}

func (k *earliestEntries) isLate(at time.Duration) bool { return (at - k.first).Seconds() > k.span }

// prune drops the entries that an earlier one has since put beyond the span.
func (k *earliestEntries) prune() {
	k.entries = slices.DeleteFunc(k.entries, func(e Entry) bool { return k.isLate(e.At) })
	k.pruned = len(k.entries)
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

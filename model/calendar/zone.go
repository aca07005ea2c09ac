package calendar

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"
	"sync"
	"time"
	_ "time/tzdata" // for hosts with no zone database of their own
)

// Zone is a time zone of the IANA database. The zero Zone is UTC, and zones of
// one name are equal.
type Zone struct{ location *time.Location }

// wallTime is what a zone's clocks show, in seconds after they showed
// 1970-01-01 00:00.
type wallTime int64

const secondsPerDay = 24 * 60 * 60

// Forever is a Unix time after every other.
const Forever int64 = math.MaxInt64

// loadedZones remembers each zone by name, because loading one reads a file.
var loadedZones sync.Map

var (
	zoneName = regexp.MustCompile(`^[A-Za-z][\w+-]*(/[A-Za-z][\w+-]*)*$`)
	// hostsOwn are files beside the zones, which would make a contract mean
	// different things on different hosts.
	hostsOwn = regexp.MustCompile(`(?i)^(local|localtime|posixrules|factory|(right|posix)/.*)$`)
	// seasonalCities has the zones with no summer time whose names people use for
	// places that do have it.
	seasonalCities = map[string]string{"EST": "America/New_York", "MST": "America/Denver"}
	zoneWord       = regexp.MustCompile(`[a-z]+`)
	// oddlyCased spells the words of zone names that are not simply capitalised.
	oddlyCased = strings.Fields("UTC UCT GMT US GB NZ CET EET MET WET EST EDT CST CDT MST MDT PST PDT HST PRC ROC ROK " +
		"of au es SU CHAT McMurdo DumontDUrville ComodRivadavia")
)

// ParseZone finds a zone by its name, such as Europe/London, in any letter case.
func ParseZone(text string) (Zone, error) {
	if zone, ok := loadedZones.Load(text); ok {
		return zone.(Zone), nil
	}
	typed := strings.ReplaceAll(strings.TrimSpace(text), " ", "_")
	for _, name := range []string{zoneWord.ReplaceAllStringFunc(strings.ToLower(typed), capitalise), typed} {
		if name == "UTC" || name == "Z" {
			return Zone{}, nil
		}
		if city := seasonalCities[name]; city != "" {
			return Zone{}, fmt.Errorf("%q could be standard time all year, or %s with its summer time: write the name of a city", text, city)
		}
		if !zoneName.MatchString(name) || hostsOwn.MatchString(name) {
			break
		}
		if location, err := time.LoadLocation(name); err == nil {
			zone, _ := loadedZones.LoadOrStore(name, Zone{location})
			loadedZones.Store(strings.Clone(text), zone)
			return zone.(Zone), nil
		}
	}
	for region := range strings.FieldsSeq("Europe America Asia Africa Australia Pacific Atlantic Indian") {
		if name := region + "/" + typed; !strings.Contains(typed, "/") {
			if zone, err := ParseZone(name); err == nil {
				return Zone{}, fmt.Errorf("%q is not a time zone: write %s", text, zone)
			}
		}
	}
	return Zone{}, fmt.Errorf("%q is not a time zone: write a name like Europe/London, America/New_York or UTC", text)
}

func capitalise(word string) string {
	for _, odd := range oddlyCased {
		if strings.EqualFold(word, odd) {
			return odd
		}
	}
	return strings.ToUpper(word[:1]) + word[1:]
}

// String gives the zone's name.
func (z Zone) String() string { return z.location.String() }

// MarshalText gives the zone's name.
func (z Zone) MarshalText() ([]byte, error) { return []byte(z.String()), nil }

// UnmarshalText reads what ParseZone does.
func (z *Zone) UnmarshalText(text []byte) (err error) {
	*z, err = ParseZone(string(text))
	return err
}

// Offset gives the seconds that the zone is ahead of UTC at a Unix time, and a
// later time until which that holds.
func (z Zone) Offset(at int64) (offset, until int64) {
	if z.location == nil {
		return 0, Forever
	}
	local := time.Unix(at, 0).In(z.location)
	_, seconds := local.Zone()
	_, end := local.ZoneBounds()
	switch {
	case end.IsZero():
		return int64(seconds), Forever
	case end.Unix() <= at:
		// In years given by rule, ZoneBounds ends a leap year a day early.
		return int64(seconds), end.Unix() + secondsPerDay
	}
	return int64(seconds), end.Unix()
}

// In gives an instant as the zone's clocks show it.
func (z Zone) In(at time.Time) time.Time { return at.In(cmp.Or(z.location, time.UTC)) }

func (z Zone) wall(at int64) wallTime {
	offset, _ := z.Offset(at)
	return wallTime(at + offset)
}

// crossings lists, in order, the Unix times at which the zone's clocks pass a
// wall time. There are three where they are set back across it.
func (z Zone) crossings(wall wallTime) []int64 {
	const widestOffset = 26 * 60 * 60
	var times []int64
	passed := false
	for at := int64(wall) - widestOffset; at < int64(wall)+widestOffset; {
		offset, until := z.Offset(at)
		reached := int64(wall) - offset
		if passed != (at >= reached) {
			times = append(times, at)
			passed = !passed
		}
		if !passed && reached < until {
			times = append(times, reached)
			passed = true
		}
		at = until
	}
	return times
}

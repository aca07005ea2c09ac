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

// Zone is a time zone of the IANA database. The zero Zone is UTC, and zones with the same name are equal.
type Zone struct{ location *time.Location }

// wallTime is what a zone's clocks show, in seconds after they showed
// 1970-01-01 00:00.
type wallTime int64

const secondsPerDay = 24 * 60 * 60

// Forever is a Unix time after every other.
const Forever int64 = math.MaxInt64

// loadedZones caches each zone by name, because loading a zone reads a file.
var loadedZones sync.Map

var (
	zoneName = regexp.MustCompile(`^[A-Za-z][\w+-]*(/[A-Za-z][\w+-]*)*$`)
	// hostSpecific matches files in a host's zone database that would make a contract mean different things on
	// different hosts.
	hostSpecific = regexp.MustCompile(`(?i)^(local|localtime|posixrules|factory|(right|posix)/.*)$`)
	// seasonalCities maps zones that have no summer time to the places, which do have it, that people mean by them.
	seasonalCities = map[string]string{"EST": "America/New_York", "MST": "America/Denver"}
	zoneWord       = regexp.MustCompile(`[a-z]+`)
	// irregularWords spells the words of zone names that are not simply capitalised.
	irregularWords = strings.Fields("UTC UCT GMT US GB NZ CET EET MET WET EST EDT CST CDT MST MDT PST PDT HST " +
		"PRC ROC ROK of au es SU CHAT McMurdo DumontDUrville ComodRivadavia")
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
			return Zone{}, fmt.Errorf(
				"%q could be standard time all year, or %s with its summer time: write the name of a city", text, city)
		}
		if !zoneName.MatchString(name) || hostSpecific.MatchString(name) {
			break
		}
		if location, err := time.LoadLocation(name); err == nil {
			zone, _ := loadedZones.LoadOrStore(name, Zone{location: location})
			loadedZones.Store(strings.Clone(text), zone)
			return zone.(Zone), nil
		}
	}
	if zone, ok := zoneOfCity(typed); ok {
		return Zone{}, fmt.Errorf("%q is not a time zone: write %s", text, zone)
	}
	return Zone{}, fmt.Errorf("%q is not a time zone: write a name like Europe/London, America/New_York or UTC", text)
}

// zoneOfCity finds the zone that a city's name without its region stands for.
func zoneOfCity(city string) (Zone, bool) {
	if strings.Contains(city, "/") {
		return Zone{}, false
	}
	for region := range strings.FieldsSeq("Europe America Asia Africa Australia Pacific Atlantic Indian") {
		if zone, err := ParseZone(region + "/" + city); err == nil {
			return zone, true
		}
	}
	return Zone{}, false
}

func capitalise(word string) string {
	for _, irregular := range irregularWords {
		if strings.EqualFold(word, irregular) {
			return irregular
		}
	}
	return strings.ToUpper(word[:1]) + word[1:]
}

// String returns the zone's name.
func (z Zone) String() string { return z.location.String() }

// MarshalText returns the zone's name.
func (z Zone) MarshalText() ([]byte, error) { return []byte(z.String()), nil }

// UnmarshalText accepts the same forms as ParseZone.
func (z *Zone) UnmarshalText(text []byte) (err error) {
	*z, err = ParseZone(string(text))
	return err
}

// Offset returns the seconds that the zone is ahead of UTC at a Unix time, and a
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
		// In years that the database covers only by a rule, ZoneBounds ends a leap year a day early.
		return int64(seconds), end.Unix() + secondsPerDay
	}
	return int64(seconds), end.Unix()
}

// In returns an instant as the zone's clocks show it.
func (z Zone) In(at time.Time) time.Time { return at.In(cmp.Or(z.location, time.UTC)) }

func (z Zone) wall(at int64) wallTime {
	offset, _ := z.Offset(at)
	return wallTime(at + offset)
}

// crossings returns, in order, the Unix times at which the zone's clocks pass a wall time. There are three if the
// clocks are set back across that time.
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

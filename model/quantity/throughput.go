package quantity

import (
	"regexp"
	"strings"
	"time"
)

// Throughput is a rate of requests. It counts thousandths of a request a day,
// so that rates typed by the second, minute, hour or day add up exactly.
type Throughput int64

// RequestPerSecond is the throughput of one request a second.
const RequestPerSecond Throughput = 1000 * 24 * 60 * 60

var (
	throughputMeasure = measure{
		noun:           "a request rate",
		example:        "10/s or 600/min",
		maximum:        int64(1e9 * RequestPerSecond),
		maximumText:    "1000000000/s",
		roundThousands: true,
		unit:           func(_, name string) (int64, error) { return int64(throughputUnit(name)), nil },
	}
	throughputUnitPattern = regexp.MustCompile(`^([kKM]?) ?(?i:(?:r|reqs?|requests?)?(?: ?(?:/|per|p) ?([a-z]+))?)$`)
)

// ParseThroughput reads "600/min", "10 req/s", "5k rps" or a bare number of
// requests per second.
func ParseThroughput(text string) (Throughput, error) {
	value, err := throughputMeasure.parse(text)
	return Throughput(value), err
}

// throughputUnit returns the throughput of one of the named unit, or 0 if there is no such unit.
func throughputUnit(name string) Throughput {
	if name == "" {
		return RequestPerSecond
	}
	match := throughputUnitPattern.FindStringSubmatch(name)
	if match == nil {
		return 0
	}
	period := timeUnit(strings.ToLower(match[2]))
	if period < time.Second || period > day {
		return 0
	}
	factor, _ := prefixFactor(match[1])
	return Throughput(factor) * RequestPerSecond / Throughput(period/time.Second)
}

// PerSecond returns the nearest float, for models and measurements.
func (t Throughput) PerSecond() float64 { return float64(t) / float64(RequestPerSecond) }

// Decimal returns the requests per second as a bare number, to nine places.
func (t Throughput) Decimal() string {
	return decimal(int64(t), int64(RequestPerSecond), 9)
}

// String returns the rate over the shortest period that shows it exactly:
// "2.5/s", "100/min".
func (t Throughput) String() string {
	perDay := int64(t)
	for _, period := range []struct {
		name   string
		perDay int64
	}{{name: "s", perDay: 24 * 60 * 60}, {name: "min", perDay: 24 * 60}, {name: "h", perDay: 24}} {
		if perDay%period.perDay == 0 {
			return decimal(perDay/period.perDay, 1000, 3) + "/" + period.name
		}
	}
	return decimal(perDay, 1000, 3) + "/day"
}

// MarshalText returns the same form as String.
func (t Throughput) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText accepts the same forms as ParseThroughput.
func (t *Throughput) UnmarshalText(text []byte) (err error) {
	*t, err = ParseThroughput(string(text))
	return err
}

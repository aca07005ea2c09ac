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
		noun: "a request rate", example: "10/s or 600/min",
		most: int64(1e9 * RequestPerSecond), mostAs: "1000000000/s", sold: true,
		unit: func(_, name string) (int64, error) { return int64(throughputUnit(name)), nil },
	}
	throughputUnitShape = regexp.MustCompile(`^([kKM]?) ?(?i:(?:r|reqs?|requests?)?(?: ?(?:/|per|p) ?([a-z]+))?)$`)
)

// ParseThroughput reads "600/min", "10 req/s", "5k rps" or a bare number of
// requests per second.
func ParseThroughput(text string) (Throughput, error) {
	value, err := throughputMeasure.parse(text)
	return Throughput(value), err
}

func throughputUnit(name string) Throughput {
	if name == "" {
		return RequestPerSecond
	}
	match := throughputUnitShape.FindStringSubmatch(name)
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

// PerSecond gives the nearest float, for models and measurements.
func (t Throughput) PerSecond() float64 { return float64(t) / float64(RequestPerSecond) }

// Decimal gives the requests per second as a bare number, to nine places.
func (t Throughput) Decimal() string {
	return decimal(int64(t), int64(RequestPerSecond), 9)
}

// String gives the rate over the shortest period that shows it exactly:
// "2.5/s", "100/min".
func (t Throughput) String() string {
	perDay := int64(t)
	for _, period := range []struct {
		name   string
		perDay int64
	}{{"s", 24 * 60 * 60}, {"min", 24 * 60}, {"h", 24}} {
		if perDay%period.perDay == 0 {
			return decimal(perDay/period.perDay, 1000, 3) + "/" + period.name
		}
	}
	return decimal(perDay, 1000, 3) + "/day"
}

// MarshalText gives the same form as String.
func (t Throughput) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// UnmarshalText reads what ParseThroughput does.
func (t *Throughput) UnmarshalText(text []byte) (err error) {
	*t, err = ParseThroughput(string(text))
	return err
}

package schema

import (
	"errors"
	"fmt"
	"net/mail"
	"net/netip"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"example.com/esla/internal/base/address"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

const (
	numberPattern   = `\+?[.,]?[0-9][0-9.,_'’ ]*([eE][+\-]?[0-9]+)? ?`
	quantityPattern = numberPattern + `[\p{L}/ ]*`
)

var (
	// Text is normalised because names are compared, and an accent can be typed in two ways that look alike.
	textType = &Type{
		Name: "text", canonical: func(text string) (string, error) { return norm.NFC.String(text), nil },
		Help: "Any text. Runs of white space count as one space.",
	}
	gradeType = &Type{
		Name: "grade", canonical: textType.canonical, identity: strings.ToLower,
		Help: "The name of a house grade, in any letter case.",
	}
	textOrEmptyType = &Type{Name: "text-or-empty", Help: "Text that may be left empty.", mayBeBlank: true}

	bandwidthType = &Type{
		Name: "bandwidth", canonical: asTyped(quantity.ParseBandwidth), pattern: quantityPattern, Example: "10 Mbit/s",
		Units:    []string{"Mbit/s", "Gbit/s", "MB/s", "kB/s", "B/s"},
		size:     sizeBy(quantity.ParseBandwidth),
		withUnit: afterParsing(quantity.ParseBandwidth, quantity.Bandwidth.String),
		Help:     "Bytes per second, or with a unit: `2.5 MB/s`, `100 Mbit/s`, `100Mbps`, `1 MiB/s`. At most 100 TB/s.",
	}
	throughputType = &Type{
		Name: "throughput", canonical: asTyped(quantity.ParseThroughput), pattern: quantityPattern, Example: "50/s",
		size:     sizeBy(quantity.ParseThroughput),
		withUnit: afterParsing(quantity.ParseThroughput, quantity.Throughput.String),
		Help:     "Requests per second, or with a unit: `600/min`, `10 req/s`, `5000/h`, `100000/day`.",
	}
	sizeType = &Type{
		Name: "size", canonical: asTyped(quantity.ParseSize), pattern: quantityPattern, Example: "100 GB",
		Units: []string{"GB", "TB", "MB", "B"},
		size:  sizeBy(quantity.ParseSize), withUnit: afterParsing(quantity.ParseSize, quantity.Size.String),
		Help: "Bytes, or with a unit: `500 GB`, `2 TiB`.",
	}
	durationType = &Type{
		Name: "duration", canonical: asTyped(parseInterval), Example: "30 s",
		size: sizeBy(parseInterval), withUnit: afterParsing(parseInterval, quantity.FormatDuration),
		pattern: `(` + numberPattern + `\p{L}* ?)+|\p{L}+[lL][yY]`,
		Help: "Seconds, or with a unit: `250ms`, `10 min`, `1h30m`, `2 days`; or `hourly`, `daily`, `weekly`. " +
			"At least 1 µs.",
	}
	fractionType = &Type{
		Name: "fraction", canonical: asTyped(quantity.ParseFraction), pattern: numberPattern + `%?`, Example: "99.9%",
		size: sizeBy(quantity.ParseFraction), withUnit: afterParsing(quantity.ParseFraction, quantity.Ratio.Percent),
		Help: "From 0 to 1, or a percentage: `.95`, `99.9%`.",
	}
	weightType = &Type{
		Name: "weight", canonical: asTyped(parseWeight), pattern: numberPattern, Example: "100",
		size: sizeBy(parseWeight),
		Help: "A number above 0.",
	}
	priceType = &Type{
		Name: "price", canonical: asTyped(quantity.ParsePrice), pattern: numberPattern, Example: "4.50",
		size: sizeBy(quantity.ParsePrice),
		Help: "An amount of money, with no symbol, to at most nine places: `4.50`, `0.0125`.",
	}
	currencyType = &Type{
		Name: "currency", canonical: checkCurrency, pattern: `[A-Z]{3}`, Example: "EUR",
		Help: "The three letters of ISO 4217: `EUR`, `USD`, `JPY`.",
	}

	portType     = countType("port", 1, 65535, "8080")
	priorityType = countType("priority", 0, 1_000_000, "10")
	positiveType = countType("count", 1, 1_000_000, "10")

	dateType = &Type{
		Name: "date", canonical: asPrinted(parseDate), pattern: `[0-9]{4}-[0-9]{2}-[0-9]{2}`, Example: "2027-03-25",
		size: afterParsing(parseDate, func(d calendar.Date) int64 { return d.Start(calendar.Zone{}).Unix() }),
		Help: "`2027-03-25`, or any other spelling that is not ambiguous: " +
			"`25/03/2027`, `25 March 2027`, `Mar 25, 2027`.",
	}
	daysType = &Type{
		Name: "days", canonical: asPrinted(calendar.ParseDays), pattern: `[A-Z][a-z]{2}([,\-][A-Z][a-z]{2})*`,
		Example: "Mon-Fri",
		Help:    "Days and ranges of days: `Mon-Fri`, `Sat,Sun`, `Fri-Mon`; or `weekdays`, `weekends`, `daily`.",
	}
	clockType = &Type{
		Name: "time-of-day", canonical: asPrinted(calendar.ParseClock), pattern: `[0-2][0-9]:[0-5][0-9]`,
		Example: "09:00",
		size:    sizeBy(calendar.ParseClock),
		Help:    "`09:00` or `9:30 pm`, to the minute, up to `24:00`.",
	}
	zoneType = &Type{
		Name: "time-zone", canonical: asPrinted(calendar.ParseZone), Example: "Europe/London",
		Help: "A name from the IANA database: `Europe/London`, `America/New_York`, `UTC`.",
	}

	ipType = &Type{
		Name: "ip-address", canonical: asTyped(address.ParseIP), Example: "192.0.2.10",
		identity: afterParsing(address.ParseIP, netip.Addr.String),
		Help: "An IPv4 or IPv6 address. `0.0.0.0` is every IPv4 address of the host; " +
			"`*` and `::` are every address.",
	}
	machineType = &Type{
		Name: "machine", canonical: asTyped(address.ParseMachine), Example: "192.0.2.1",
		identity: afterParsing(address.ParseMachine, strings.ToLower),
		Help:     "An IP address or a DNS name.",
	}
	serverType = &Type{
		Name: "server-address", canonical: asTyped(address.ParseServer), Example: "192.0.2.20:9000",
		identity: afterParsing(address.ParseServer, address.Server.String),
		Help:     "A machine, with or without a port: `192.0.2.20:9000`, `[2001:db8::20]:80`, `web1`.",
	}
	hostType = &Type{
		Name: "host-name", canonical: asTyped(address.ParseHost), Example: "www.shop.example",
		identity: afterParsing(address.ParseHost, strings.ToLower),
		Help:     "`www.shop.example`, or `*.shop.example` for every name below `shop.example`.",
	}
	mailType = &Type{
		Name: "mail-address", canonical: asTyped(parseMail), pattern: `.+@.+`, Example: "ops@shop.example",
		Help: "One address: `ops@shop.example` or `Operations <ops@shop.example>`.",
	}
	pathType = &Type{
		Name: "file", keepsSpace: true, Example: "shop.xml",
		Help: "The path of a file, relative to the document that names it. `/` and `\\` both separate folders.",
	}
	expressionType = &Type{
		Name: "expression", keepsSpace: true, Example: "throughput > 50",
		Help: "A condition in the [Expr](https://expr-lang.org) language. " +
			"In XML, write `<` as `&lt;` and `&&` as `and`.",
	}
	versionType = &Type{Name: "version", Choices: []string{"1"}, canonical: checkVersion}
)

func parseInterval(text string) (time.Duration, error) {
	interval, err := quantity.ParseDuration(text)
	if err != nil {
		return 0, err
	}
	if interval < time.Microsecond {
		return 0, fmt.Errorf("%q is no time at all: write a longer one", text)
	}
	return interval, nil
}

// parseDate parses a date, and refuses a mistyped year, which would end a contract before it began. It allows the
// year 1, which is how some programs write "no start".
func parseDate(text string) (calendar.Date, error) {
	date, err := calendar.ParseDate(text)
	if err != nil {
		return calendar.Date{}, err
	}
	if date.Year > 1 && date.Year < 1900 {
		return date, fmt.Errorf("%q is before 1900: write the year as you mean it", text)
	}
	return date, nil
}

func parseWeight(text string) (quantity.Ratio, error) {
	weight, err := quantity.ParseRatio(text)
	if err != nil {
		return 0, err
	}
	if weight == 0 {
		return 0, errors.New("a weight must be more than 0")
	}
	return weight, nil
}

var currencyCode = regexp.MustCompile(`^[A-Za-z]{3}$`)

func checkCurrency(text string) (string, error) {
	if !currencyCode.MatchString(text) {
		return "", fmt.Errorf("%q is not a currency: write its three letters, like EUR or USD", text)
	}
	return strings.ToUpper(text), nil
}

var mailDomain = regexp.MustCompile(`(?i)@(localhost|[^@]+\.[^@]+)$`)

func parseMail(text string) (*mail.Address, error) {
	parsed, err := mail.ParseAddress(text)
	if err != nil || !mailDomain.MatchString(parsed.Address) {
		return nil, fmt.Errorf("%q is not one mail address: write it like ops@shop.example", text)
	}
	return parsed, nil
}

// countType returns the type of a whole number in a range.
func countType(name string, minimum, maximum int, example string) *Type {
	return &Type{
		Name: name,
		Help: fmt.Sprintf("A whole number from %d to %d.", minimum, maximum), pattern: `[0-9]+`, Example: example,
		size: sizeBy(strconv.Atoi),
		canonical: func(text string) (string, error) {
			count, err := quantity.ParseCount(text, minimum, maximum)
			return strconv.Itoa(count), err
		},
	}
}

// choiceType returns an enumeration that is read in any letter case. aliases maps other spellings, in lower case, to
// choices.
func choiceType(name string, choices []string, aliases map[string]string) *Type {
	return &Type{Name: name, Choices: choices, canonical: func(text string) (string, error) {
		for _, choice := range choices {
			if strings.EqualFold(text, choice) {
				return choice, nil
			}
		}
		if choice, ok := aliases[strings.ToLower(text)]; ok {
			return choice, nil
		}
		return "", fmt.Errorf("%q is not one of %s", text, spelling.Join(choices, "or"))
	}}
}

// Version is the format version of the documents that this esla writes, and the highest it reads.
const Version = 1

var errNewerVersion = errors.New("this esla reads version 1")

func checkVersion(text string) (string, error) {
	version, err := quantity.ParseRatio(text)
	switch {
	case err != nil || version < quantity.One:
		return "", fmt.Errorf("%q is not a format version: write 1", text)
	case version > Version*quantity.One:
		return "", fmt.Errorf("the document is in format version %s, and %w", text, errNewerVersion)
	}
	return "1", nil
}

var versionAttribute = Attribute{
	Name: "Version", Type: versionType, Default: "1", Guidance: Guidance{Starter: "1", Detail: true},
	Label: "Format version", Help: "The version of the document format. A higher one is refused.",
}

package quantity_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"example.com/esla/model/quantity"
)

func wantParsed[T comparable](t *testing.T, parse func(string) (T, error), cases map[string]T) {
	t.Helper()
	for text, want := range cases {
		if got, err := parse(text); err != nil || got != want {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
}

func wantRefused[T comparable](t *testing.T, parse func(string) (T, error), cases map[string]string) {
	t.Helper()
	for text, want := range cases {
		if got, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want an error with %q", text, got, err, want)
		}
	}
}

func TestBandwidth(t *testing.T) {
	wantParsed(t, quantity.ParseBandwidth, map[string]quantity.Bandwidth{
		"0": 0, "1200000": 1_200_000, " 007 ": 7, "+5": 5, "5.": 5, "100000.000": 100_000,
		"100 Mbit/s": 12_500_000, "100Mbps": 12_500_000, "100 Mb/s": 12_500_000, "100 MBIT/S": 12_500_000,
		"64 kbps": 8000, "800 bps": 100, "1.544 Mbit/s": 193_000, "8 megabits per second": 1_000_000,
		"2.5 MB/s": 2_500_000, "2,5 MB/s": 2_500_000, "2.5\u00a0MBps": 2_500_000, "3 KB/sec": 3000,
		"0,125 GB/s": 125_000_000, "1 MiB/s": 1_048_576, "1 Kibit/s": 128, "0.1 MiB/s": 104_857,
		"1,200,000": 1_200_000, "1.200.000": 1_200_000, "1 200 000": 1_200_000, "1\u202f200": 1200,
		"1'200'000": 1_200_000, "1_200": 1200, "12,00,000": 1_200_000, "1.2e6": 1_200_000,
		"1,200.5 kB/s": 1_200_500, "1.200,5 kB/s": 1_200_500, "100 TB/s": 100e12,
	})
	wantRefused(t, quantity.ParseBandwidth, map[string]string{
		"1,500": "1500 or 1.5", "1,500 kB/s": "1500 or 1.5", "100.000": "100000 or 100:", "1.500 kB/s": "1500 or 1.5",
		"100 mbps": "bits (100 Mbit/s) or bytes (100 MB/s)", "1 MBPS": "bits (1 Mbit/s) or bytes (1 MB/s)",
		"10M": "bits (10 Mbit/s) or bytes (10 MB/s)", "1 gb/s": "bits (1 Gbit/s)",
		"": "not a bandwidth", "NaN": "not a bandwidth", "Inf": "not a bandwidth", "0x10": "not a bandwidth",
		"10 MB": "not a bandwidth", "10/s": "not a bandwidth", ".": "not a bandwidth", "-1": "negative",
		"1e400": "too large", "99999999999999999999": "too large", "101 TB/s": "too large",
		"1e99999999999999999999": "too large", "1e-400": "too small", "3 bit/s": "too small",
		"1,20,0": "grouped unevenly", "10 20": "grouped unevenly", "1.2.3": "grouped unevenly",
	})
}

func TestSize(t *testing.T) {
	wantParsed(t, quantity.ParseSize, map[string]quantity.Size{
		"512": 512, "500 GB": 500e9, "2 TiB": 2 << 40, "1.5 petabytes": 1.5e15,
	})
	wantRefused(t, quantity.ParseSize, map[string]string{
		"5 Gb": "bits (5 Gbit) or bytes (5 GB)", "5 GB/s": "not a size", "1001 PB": "too large",
	})
}

func TestThroughput(t *testing.T) {
	const one = quantity.RequestPerSecond
	wantParsed(t, quantity.ParseThroughput, map[string]quantity.Throughput{
		"10": 10 * one, "0.5": one / 2, "600/min": 10 * one, "600 rpm": 10 * one, "10 req/s": 10 * one,
		"3600 requests per hour": one, "86400/day": one, "5k rps": 5000 * one, "10 RPS": 10 * one,
	})
	wantRefused(t, quantity.ParseThroughput, map[string]string{
		"10/month": "not a request rate", "10 MB/s": "not a request rate", "1e10": "too large",
		"500.000/h": "500000 or 500:",
	})
	third, _ := quantity.ParseThroughput("100/min")
	if 3*third != 5*one {
		t.Errorf("three times 100/min is %v, want 5/s", 3*third)
	}
}

func TestDuration(t *testing.T) {
	wantParsed(t, quantity.ParseDuration, map[string]time.Duration{
		"600": 10 * time.Minute, "250ms": 250 * time.Millisecond, ".5": time.Second / 2,
		"1.500":      1500 * time.Millisecond,
		"10 Minutes": 10 * time.Minute, "1h 30m": 90 * time.Minute, "2 days": 48 * time.Hour, "Weekly": 168 * time.Hour,
	})
	wantRefused(t, quantity.ParseDuration, map[string]string{
		"1 month": "no fixed length", "1M": "not a length of time", "-5s": "negative", "1e12": "too large",
	})
}

func TestFraction(t *testing.T) {
	wantParsed(t, quantity.ParseFraction, map[string]quantity.Ratio{
		".95": 950_000_000, "99.9%": 999_000_000, "99.999 %": 999_990_000, "0,999": 999_000_000,
		"1": quantity.One,
	})
	wantRefused(t, quantity.ParseFraction, map[string]string{
		"95":   "more than the whole",
		"101%": "more than the whole",
	})
}

func TestCount(t *testing.T) {
	port := func(text string) (int, error) { return quantity.ParseCount(text, 1, 65535) }
	wantParsed(t, port, map[string]int{"80": 80, "8080.0": 8080, "18 001": 18001})
	wantRefused(t, port, map[string]string{
		"0": "from 1 to 65535", "65536": "from 1 to 65535", "80.5": "whole number", "80/s": "whole number",
		"8,080": "8080 or 8.08", "8.080": "8080 or 8.08",
	})
}

func TestPrinting(t *testing.T) {
	for want, value := range map[string]fmt.Stringer{
		"0 B/s": quantity.Bandwidth(0), "280 kB/s": quantity.Bandwidth(280_000),
		"1.48 MB/s":     quantity.Bandwidth(1_480_000),
		"1.000001 MB/s": quantity.Bandwidth(1_000_001), "unlimited": quantity.Unlimited, "10 TB": quantity.Size(10e12),
		"2.5/s": quantity.RequestPerSecond * 5 / 2, "100/min": quantity.RequestPerSecond * 5 / 3,
		"0.999": quantity.Ratio(999_000_000), "100": 100 * quantity.One,
	} {
		if got := value.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// wantRoundTrip checks that what parse accepts is in range and survives printing.
func wantRoundTrip[T ~int64](t *testing.T, text string, parse func(string) (T, error), format func(T) string) {
	t.Helper()
	value, err := parse(text)
	if err != nil {
		return
	}
	if again, err := parse(format(value)); value < 0 || err != nil || again != value {
		t.Errorf("%q is %d, printed as %q, which reads as %d, %v", text, value, format(value), again, err)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		"1,500", "2.5 MB/s", "100Mbps", "1.2e6", "600/min", "99.9%", "1h30m", "1 KiB", "7/day", "1 \u212aB/s",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		wantRoundTrip(t, text, quantity.ParseBandwidth, quantity.Bandwidth.String)
		wantRoundTrip(t, text, quantity.ParseSize, quantity.Size.String)
		wantRoundTrip(t, text, quantity.ParseThroughput, quantity.Throughput.String)
		wantRoundTrip(t, text, quantity.ParseFraction, quantity.Ratio.String)
		wantRoundTrip(t, text, quantity.ParseDuration, quantity.FormatDuration)
	})
}

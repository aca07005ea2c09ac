package ingest

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/calendar"
)

// parseCSV reads a file as a run does, for a site with the services Café / web, shop / web and shop / files. It
// returns each row that was placed as text.
func parseCSV(tb testing.TB, content, zoneName string) (rows []string, result *File) {
	zone, err := calendar.ParseZone(zoneName)
	testkit.Check(tb, err)
	j := &job{Request: Request{Stdin: strings.NewReader(content), Zone: &zone, Now: time.Unix(1<<33, 0)}}
	in, err := j.open(tb.Context(), stdinPath, &progress{})
	testkit.Check(tb, err)
	result = &File{Kind: in.kind()}
	if result.Kind != CSV {
		return nil, result
	}
	var agreements []config.Agreement
	terms := map[config.ServiceID]record.Times{}
	for _, name := range [][2]string{{"Café", "web"}, {"shop", "web"}, {"shop", "files"}} {
		id := config.ServiceID{Contract: name[0], Service: name[1]}
		terms[id] = record.Times{{End: calendar.Forever}}
		agreements = append(agreements, config.Agreement{Terms: config.Terms{ServiceID: id}})
	}
	agreements[0].Origin.FormerNames = []string{"Tea Room"}
	readCSV(in, result, j, newDirectory(agreements, nil, terms), func(id config.ServiceID, m ledger.Measurement) {
		if m.End <= m.Start || slices.Min(m.Amounts[:]) < ledger.Unstated || slices.Max(m.Amounts[:]) > maxCount {
			tb.Errorf("row %d gives %v", m.Row, m)
		}
		rows = append(
			rows,
			fmt.Sprint(id, " ", time.Unix(m.Start, 0).UTC().Format(time.DateTime), " ", m.Seconds(), m.Amounts),
		)
	})
	return rows, result
}

const plainCSV = `start,end,contract,service,state,requests,errors,bytes_out,bytes_in
2026-06-02T00:00:00Z,2026-06-02T00:44:00Z,Café,web,down,86400,12,1440000000,
2026-06-02T00:44:00Z,2026-06-30T13:00:00Z,shop,files,up,,,0,7
`

func encoded(e encoding.Encoding, text string) string {
	text, _ = e.NewEncoder().String(text)
	return text
}

func gzipped(text string) string {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return zipped.String()
}

func TestACSVFileIsReadHoweverItWasSaved(t *testing.T) {
	with := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(plainCSV) }
	times := func(first, second, third string) string {
		return with("2026-06-02T00:00:00Z", first, "2026-06-02T00:44:00Z", second, "2026-06-30T13:00:00Z", third)
	}
	lines := strings.SplitAfter(plainCSV, "\n")
	for name, content := range map[string]string{
		"plain":              plainCSV,
		"gzip":               gzipped(plainCSV),
		"BOM and CRLF":       "\ufeff" + with("\n", "\r\n"),
		"BOM and quotes":     "\ufeff" + with("start", `"start"`, ",web,", `, "web",`),
		"CR":                 with("\n", "\r"),
		"no last line break": strings.TrimSpace(plainCSV),
		"UTF-16 with tabs":   encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), with(",", "\t")),
		"Windows-1252":       encoded(charmap.Windows1252, plainCSV),
		"sep line":           "sep=;\n" + with(",", ";"),
		"title and totals":   "June, from the probes\n,,,\n" + plainCSV + "\n,,,,,,,,\nTotal,,,,,86400,12,,\n",
		"letter case":        with("start", "START", "bytes_out", "Bytes Out", "down", "Down", "shop", " Shop "),
		"split accent":       with("é", "e\u0301"),
		"former name":        with("Café", "Tea Room"),
		"only service":       with(",web,", ",,"),
		"null":               with("up,,", "up,NaN,null"),
		"scientific":         with("1440000000", "1.44E+09"),
		"German numbers":     with(",", ";", "1440000000", "1,44E+09", "86400", "86.400", ",12", ";12,00"),
		"thousands":          with("1440000000", `"1,440,000,000"`, "86400", `"86,400"`),
		"spaced thousands":   with("1440000000", "1\u202f440\u202f000\u202f000", "86400", "86'400.0"),
		"fractions":          with("86400", "86399.5", ",12,", ",12.250,"),
		"offsets":            times("2026-06-02T02:00:00+02:00", "2026-06-01 19:44 -0500", "2026-06-30 13:00:00 UTC"),
		"no zone":            times("2026-06-02", "2026-06-02T00:43:59.999", "2026/06/30 13:00"),
		"American":           times("6/1/26 24:00", "6/2/2026 12:44:00 AM", "6/30/26 1:00 PM"),
		"British":            times("02/06/2026 00:00", "2 June 2026 00:44", "30/06/2026 13:00"),
		"dotted":             times("02.06.2026", "02.06.26 00:44", "2026-06-30T13:00Z"),
		"Unix":               times("1780358400", "1780361040000", "1782824400.0"),
		"serial days":        times("46175", "46175.03056", "46203.54167"),
		"joined files": lines[0] + lines[1] + "\ufeffbytes_in,bytes_out,remark,state,service,contract,end,start\n" +
			"7,0,\"two\nlines\",up,files,shop,2026-06-30T13:00:00Z,2026-06-02T00:44:00Z\n",
	} {
		rows, result := parseCSV(t, content, "UTC")
		slices.Sort(rows)
		want := []string{
			"Café / web 2026-06-02 00:00:00 2640 [1 86400 12 1440000000 -1]",
			"shop / files 2026-06-02 00:44:00 2463360 [0 -1 -1 0 7]",
		}
		if !slices.Equal(rows, want) || len(result.Faults) > 0 {
			t.Errorf("%s: got the rows %q and the faults %q", name, rows, result.Faults)
		}
	}
}

func TestAFaultyCSVFileIsRefusedWithThePlaceAndTheCause(t *testing.T) {
	const header = "start;end;contract;state;requests;errors\n"
	const day = header + "2026-06-02;2026-06-03;Café;"
	for content, want := range map[string]string{
		"start;contract;state\n":                         "row 1: the column end is missing",
		"start;end;contract\n":                           "row 1: no column has measurements",
		"start;end;contract;state;State\n":               "row 1: two columns are named state",
		"\nstart;end;contract;state;request\n":           `row 2: no column is named "request": write requests`,
		day + "ok\n":                                     `row 2, column state: "ok" is not a state`,
		day + "up;-1\n":                                  `row 2, column requests: "-1" is not a count`,
		day + "up;1,23,4\n":                              `"1,23,4" is not a count`,
		day + "up;1e30\n":                                `"1e30" is too large`,
		day + "up;1.440\n":                               `"1.440" may have a thousands separator or a decimal mark`,
		day + "up;5;6\n":                                 "row 2, column errors: 6 is more than the requests, 5",
		day + "up;1;0;440\n":                             "row 2: it has 7 cells, and the header has 6",
		day + "up;14":                                    "row 2: the file ends in the middle of this row",
		day + "\"up;1;0\n":                               "row 2: a quotation mark is out of place",
		header + ";;Café;up\n":                           "row 2, column start: the cell is empty",
		header + "2026-06-02;2026-06-02;Café;up\n":       `row 2, column end: "2026-06-02" is not after the start`,
		header + "2026-06-02;2062-06-03;Café;up\n":       "is over 10 years after the start",
		header + "2026-02-30;2026-06-03;Café;up\n":       `row 2, column start: "2026-02-30" is not a time`,
		header + "2026-06-02 25:00;2027-01-01;Café;up\n": "is not a time",
		header + "\n2026-06-01;03/06/2026;Café;up\n":     `row 3, column end: "03/06/2026" may be 3 June or 6 March`,
		header + "2026-10-25 02:30;2027-01-01;Café;up\n": "came twice in Europe/Berlin",
		header + "2026-03-29 02:30;2027-01-01;Café;up\n": "never came in Europe/Berlin",
		header + "13/01/2026;01/14/2026;Café;up\n02/03/2026;2027-01-01;Café;up\n": "row 3, column start",
		gzipped(plainCSV + strings.Repeat("\n", 1<<20))[:900]:                     "it cannot be read to its end",
	} {
		if _, result := parseCSV(t, content, "Europe/Berlin"); len(result.Faults) != 1 ||
			!strings.Contains(result.Faults[0], want) {
			t.Errorf("%.100q: got %q, want %q", content, result.Faults, want)
		}
	}
}

func TestTimesWithNoZoneFollowTheClockChanges(t *testing.T) {
	rows, _ := parseCSV(t, `start,end,contract,state
2026-03-29 01:00,2026-03-29 02:00,Café,up
2026-03-29,2026-03-30,Café,up
2026-10-25,2026-10-26,Café,up
`, "Europe/Berlin")
	wants := []string{"2026-03-29 00:00:00 3600 ", "2026-03-28 23:00:00 82800 ", "2026-10-24 22:00:00 90000 "}
	for i, want := range wants {
		if !strings.Contains(rows[i], want) {
			t.Errorf("got %q, want %q", rows[i], want)
		}
	}
}

func TestUnknownNamesAreCountedWithAHint(t *testing.T) {
	content := "start,end,contract,service,state\n"
	for _, name := range []string{"shop,file", "shpo,web", "shpo,web", "shop,", "shop,mail", "shop,web"} {
		content += "2026-06-02,2026-06-03," + name + ",up\n"
	}
	rows, result := parseCSV(t, content, "UTC")
	want := []string{
		`row 3 and 1 more are not placed: the site has no contract "shpo"; did you mean "shop"?`,
		`row 2 is not placed: shop has no service "file"; did you mean "files"?`,
		`row 5 is not placed: no service is named, and shop has files and web`,
		`row 6 is not placed: shop has no service "mail", only files and web`,
	}
	if len(rows) != 1 || result.Unplaced != 5 || !slices.Equal(result.Notes, want) {
		t.Errorf("got the rows %q, %d unplaced, and the notes %q", rows, result.Unplaced, result.Notes)
	}
}

// FuzzCSV checks that no content causes a panic, a row that the ledger cannot hold, or a row that is not counted.
func FuzzCSV(f *testing.F) {
	f.Add(plainCSV)
	f.Add("sep=;\rStart;End;Contract;Requests;Errors\r6/2/26 1:00 PM +2;46203,5;shop;1.440;1,2E+01\r")
	f.Add("start\tend\tcontract\tbytes in\n30.06.26\t1 July 2026 02:30:00.5 UTC\tCafé\t\"1'000,5\"\n")
	f.Fuzz(func(t *testing.T, content string) {
		if rows, result := parseCSV(t, content, "Australia/Lord_Howe"); int64(len(rows)) != result.placed() {
			t.Errorf("%d rows were placed, and %d were counted", len(rows), result.placed())
		}
	})
}

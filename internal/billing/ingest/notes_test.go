package ingest

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
	"example.com/esla/model/calendar"
)

// wantNotes checks that there is one note for each wanted text, and that it contains the text.
func wantNotes(t *testing.T, notes []string, want ...string) {
	t.Helper()
	if len(notes) != len(want) {
		t.Fatalf("got the notes %q, want %q", notes, want)
	}
	for i, note := range notes {
		if !strings.Contains(note, want[i]) {
			t.Errorf("got the note %q, want %q", note, want[i])
		}
	}
}

// rows returns a CSV file. Each row has a start and an end in 2026, and then the cells from the contract on.
func rows(all ...string) string {
	text := "start,end,contract,service,requests,errors\n"
	for _, row := range all {
		cells := strings.SplitN(row, ",", 3)
		text += fmt.Sprintf("2026-%sT00:00:00Z,2026-%sT00:00:00Z,%s\n", cells[0], cells[1], cells[2])
	}
	return text
}

func TestMeasurementsFromBeforeAServiceCountsAreNoted(t *testing.T) {
	web := webService("127.0.0.1 80", "shop.example")
	blog := strings.Replace(webService("127.0.0.1 80", "blog.example"), `"web"`, `"blog"`, 1)
	const unused = "shop / blog from 2026-06-01 09:00 to 2026-06-01 09:01 UTC, because "
	for term, want := range map[string]string{
		"- -":                   unused + "in this ledger it counts only from 2026-07-02 09:00 UTC",
		"2026-01-01 -":          unused + "in this ledger it counts only from 2026-07-02 09:00 UTC",
		"2026-01-01 2026-06-30": unused + "this ledger has no terms for it",
	} {
		log := "shop.example " + commonLine(0, "/", 200, 1) + "blog.example " + commonLine(1, "/", 200, 1)
		s := newLogSite(t, "shop "+term+":"+web)
		wantNotes(t, s.run(log).Notes)
		s.request.Now = s.request.Now.AddDate(0, 0, 1)
		s.setContracts("shop " + term + ":" + web + blog)
		wantNotes(t, s.run(log).Notes, want)
		wantNotes(t, s.run(rows("06-10,06-11,shop,blog,5,0")).Notes, "shop / blog from 2026-06-10 00:00 to 2026-06-11")
		wantNotes(t, s.run(rows("07-10,07-11,shop,blog,5,0")).Notes)

		s.request.State = t.TempDir()
		wantNotes(t, s.run(log).Notes)
	}
}

func TestRowsOutsideTheTermAreLeftOut(t *testing.T) {
	web := webService("127.0.0.1 80")
	s := newLogSite(t, "shop 2026-06-02 2026-07-31:"+web)
	file := rows(
		"06-01,06-02,shop,web,7,0",
		"06-02,06-03,shop,web,5,0",
		"07-31,08-02,shop,web,2,0",
		"08-02,08-03,shop,web,1,0",
	)
	s.request.Strict = true
	if outcome := s.run(file); outcome.Stored || len(outcome.Faults) != 1 {
		t.Error(outcome)
	}
	s.request.Strict = false
	f := s.run(file).Files[0]
	if f.Added != 2 || f.Unplaced != 2 || s.total("shop", record.Requests) != 5 {
		t.Errorf("got %+v", f)
	}
	wantNotes(
		t,
		f.Notes,
		"row 2 and 1 more are not placed: outside the term of shop / web, which runs from 2026-06-02 00:00 to 2026-08-01",
		"row 4 is partly outside",
		"in the future",
	)

	// The ledger still bills the earlier term of a contract that has been given new dates.
	s.setContracts("shop 2026-07-01 2027-06-30:" + web)
	if outcome := s.run(rows("06-10,06-11,shop,web,3,0")); outcome.Files[0].Added != 1 || outcome.Notes != nil {
		t.Error(outcome)
	}
}

func TestErrorsWithNoRequestsAreNoted(t *testing.T) {
	s := newLogSite(t, "shop:"+webService("127.0.0.1 80"))
	errors := rows("06-01,06-05,shop,web,,4")
	wantNotes(t, s.run(errors).Notes, "shop / web has errors but no requests from 2026-06-01 00:00 to 2026-06-05 00:00")
	wantNotes(t, s.run(errors, rows("06-01,06-03,shop,web,90,")).Notes, "from 2026-06-03 00:00 to 2026-06-05 00:00")
	wantNotes(t, s.run(rows("06-03,06-05,shop,web,90,")).Notes)
	wantNotes(t, s.run(errors).Notes)
}

func TestALogWithNoRequestYetRefusesNoOtherFile(t *testing.T) {
	const started = "Jun  1 00:00:01 lb haproxy[7]: Proxy fe started.\n"
	log := numberedLines("/", 0, 3)
	for content, unread := range map[string]int64{
		"":                                   0,
		started:                              1,
		gzipped(started + started):           2,
		started + "Jun  1 00:0":              2,
		"192.0.2.1 - - [01/Jun/2026:02:":     1,
		`{"ts":1,"a":2,"b":3,"c":4,"status"`: 1,
		"\x00\x00\x00\x00shop.exam":          2,
		"Server a/b is DOWN, reason: Layer4, info: refused, check duration: 0ms\n": 1,
	} {
		outcome := newLogSite(t, "shop:"+webService("127.0.0.1 80")).run(log, content)
		if f := outcome.Files[1]; !outcome.Stored || f.Unreadable != unread || len(f.Notes) != 1 {
			t.Errorf("%q: got %s", content, outcome)
		}
	}
	for _, content := range []string{
		"\x7fELF\x02\x01\x00\x00",
		"2026-06-01,2026-06-02,shop,web,up",
		"Dear customer,\nthank you",
		strings.Repeat(started, 101),
	} {
		if outcome := newLogSite(t, "shop:"+webService("127.0.0.1 80")).run(log, content); outcome.Stored {
			t.Errorf("%q: got %s", content, outcome)
		}
	}
}

func TestJSONLinesWithNoSizeAreNoted(t *testing.T) {
	var log string
	for _, size := range []string{`"bytesSent":1`, `"Bytes-Sent":20`, `"bytes_sent":"-"`, `"octets":300`, `"size":null`} {
		log += `{"time":"2026-06-02T10:00:00Z","status":200,` + size + "}\n"
	}
	s := newLogSite(t, "shop:"+webService("127.0.0.1 80"))
	wantNotes(t, s.run(log).Files[0].Notes, "2 lines with no size, counted as 0 bytes: "+
		"have the server log it under one of the keys bytes_sent, body_bytes_sent, size or bytes")
	if got := s.total("shop", record.BytesOut); got != 21 {
		t.Errorf("got %d bytes", got)
	}
}

func TestALogThatIsRotatedAsTheClocksGoBack(t *testing.T) {
	berlin, err := calendar.ParseZone("Europe/Berlin")
	testkit.Check(t, err)
	// The minutes from 60 to 120 and from 120 to 180 look alike.
	start := time.Date(2026, time.October, 24, 23, 0, 0, 0, time.UTC)
	lines := func(from, until int) (log string) {
		for minute := from; minute < until; minute++ {
			at := berlin.In(start.Add(time.Duration(minute) * time.Minute)).Format("02/Jan/2006:15:04:05.000")
			log += fmt.Sprintf(
				"192.0.2.1:4000 [%s] web app/s1 0/0/1/2/3 200 9 - - ---- 1/1/0/0/0 0/0 \"GET /%d\"\n",
				at,
				minute,
			)
		}
		return log
	}
	newSite := func() *logSite {
		s := newLogSite(t, "shop:"+webService("127.0.0.1 80"))
		s.request.Zone = &berlin
		return s
	}
	for name, logs := range map[string][]string{
		"in the first hour":          {lines(90, 240), lines(0, 90)},
		"in the second hour":         {lines(130, 240), lines(0, 130)},
		"twice":                      {lines(0, 130), lines(130, 150), lines(150, 240)},
		"twice, the newest first":    {lines(150, 240), lines(130, 150), lines(0, 130)},
		"twice in the first hour":    {lines(0, 70), lines(70, 90), lines(90, 240)},
		"and read while it is young": {lines(0, 130), lines(130, 150), lines(130, 240), lines(130, 240)},
	} {
		t.Run(name, func(t *testing.T) {
			s := newSite()
			for _, log := range logs {
				wantNotes(t, s.run(log).Files[0].Notes)
			}
			night := record.Interval{Start: start.Unix(), End: start.Unix() + 240*60}
			s.view(func(v ledger.View) {
				got := v.States(config.ServiceID{Contract: "shop", Service: "web"}, night)
				if diff := cmp.Diff(record.States{Measured: record.Times{night}}, got); diff != "" {
					t.Error(diff)
				}
			})
		})
	}
	const doubt = " in the hour that came twice as the clocks went back, taken as the "
	wantNotes(t, newSite().run(lines(130, 150)).Files[0].Notes, "20 lines"+doubt+"first")
	wantNotes(t, newSite().run(lines(130, 132) + lines(230, 240)).Files[0].Notes, "2 lines"+doubt+"second")
	wantNotes(t, newSite().run(lines(0, 5) + lines(130, 240)).Files[0].Notes, "50 lines"+doubt+"first")
}

func TestLinesThatWereCountedForAnotherServiceAreNoted(t *testing.T) {
	pear := "pear:" + webService("127.0.0.1 80", "pear.example")
	s := newLogSite(t, pear, "quince:"+webService("127.0.0.1 80", "quince.example"))
	notes := func(contract, log string) []string {
		s.request.LogsOf.Contract = contract
		return s.run(log).Files[0].Notes
	}
	const moved = "20 lines already counted for quince / web, and not for pear / web: --contract and --service do not"
	wantNotes(t, notes("quince", numberedLines("/", 0, 20)))
	wantNotes(t, notes("quince", numberedLines("/", 0, 20)))
	wantNotes(t, notes("pear", numberedLines("/", 0, 20)), moved)
	wantNotes(t, notes("pear", numberedLines("/", 0, 30)), moved)
	named := "quince.example " + commonLine(50, "/", 200, 1)
	wantNotes(t, notes("pear", named), "no line went to pear / web")

	s.setContracts(pear, "medlar:"+webService("127.0.0.1 80", "quince.example"))
	wantNotes(t, notes("", named))
}

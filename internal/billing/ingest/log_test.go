package ingest

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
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

var logStart = time.Date(2026, time.June, 1, 9, 0, 0, 0, time.UTC)

// logSite is a site with a state folder, into which tests ingest logs.
type logSite struct {
	tb      testing.TB
	request Request
}

// newLogSite makes a site. Each contract is given as its name, a colon and its services.
func newLogSite(tb testing.TB, contracts ...string) *logSite {
	s := &logSite{tb: tb, request: Request{State: tb.TempDir(), Now: logStart.AddDate(0, 1, 0)}}
	s.setContracts(contracts...)
	return s
}

func (s *logSite) setContracts(contracts ...string) {
	documents := map[string]string{
		"farm.xml": `<DOC><Communications><AggregateBandwidth>1 Gbit/s</AggregateBandwidth>
			<NetworkDispatchers><ND><NdAddr>127.0.2.1</NdAddr></ND></NetworkDispatchers></Communications>
			<Pools><Pool Name="web" Throughput="1000/s"><Server Address="127.0.3.1:9000"/></Pool></Pools></DOC>`,
	}
	var files string
	for _, contract := range contracts {
		heading, services, _ := strings.Cut(contract, ":")
		file := strings.Fields(heading)[0] + ".xml"
		documents[file] = "{contract " + heading + "}" + services + "{end}"
		files += "<SLA>" + file + "</SLA>"
	}
	documents["layout.xml"] = "<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr>" + files + "</ND></Communications></DOC>"
	s.request.Site = testkit.Folder(s.tb, documents)
}

// webService returns a service named web, on an address and a port with a space between them.
func webService(at string, hosts ...string) string {
	text := `<HTTPService Name="web">{at ` + at + `}<Event Value="Initial"><ResourceList>{bandwidth 1 Mbit/s}</ResourceList></Event>`
	for _, host := range hosts {
		text += "<Host>" + host + "</Host>"
	}
	return text + "</HTTPService>"
}

// run ingests files with the given contents in one command.
func (s *logSite) run(contents ...string) *Outcome {
	r := s.request
	folder := s.tb.TempDir()
	for i, content := range contents {
		r.Files = append(r.Files, filepath.Join(folder, fmt.Sprint(i)))
		testkit.Check(s.tb, os.WriteFile(r.Files[i], []byte(content), 0o644))
	}
	outcome, err := Run(s.tb.Context(), r)
	testkit.Check(s.tb, err)
	if !outcome.Report.Valid() {
		s.tb.Fatal(outcome.Report.Findings)
	}
	return outcome
}

func (s *logSite) view(do func(ledger.View)) {
	l, err := ledger.Open(s.request.State)
	testkit.Check(s.tb, err)
	defer l.Close()
	testkit.Check(s.tb, l.Read(do))
}

var logMonth = record.Interval{Start: logStart.Unix(), End: logStart.AddDate(0, 1, 0).Unix()}

// total returns the ledger's sum of a measure for a contract's service named web.
func (s *logSite) total(contract string, m record.Measure) (sum int64) {
	s.view(func(v ledger.View) {
		for _, count := range v.Counts(config.ServiceID{Contract: contract, Service: "web"}, m, logMonth) {
			sum += count.Amount * count.Seconds() / count.Per
		}
	})
	return sum
}

// commonLine returns a line in the common format, some seconds after logStart.
func commonLine(second int, path string, status, size int) string {
	at := logStart.Add(time.Duration(second) * time.Second).Format("02/Jan/2006:15:04:05 -0700")
	return fmt.Sprintf("192.0.2.1 - - [%s] \"GET %s HTTP/1.1\" %d %d\n", at, path, status, size)
}

// numberedLines returns a line a second with 10 bytes out. Only their times differ.
func numberedLines(path string, from, until int) string {
	var lines strings.Builder
	for second := from; second < until; second++ {
		lines.WriteString(commonLine(second, path, 200, 10))
	}
	return lines.String()
}

func TestAMinuteIsDownOnlyIfEveryRequestInEveryLogFailed(t *testing.T) {
	s := newLogSite(t, "shop:"+webService("127.0.0.1 80"))
	s.run(commonLine(0, "/a", 200, 100) + commonLine(59, "/a", 500, 1) + // up
		commonLine(60, "/a", 502, 2) + commonLine(119, "/a", 503, 3) + // down
		commonLine(180, "/a", 502, 4) + // up, once the other server's log has come
		commonLine(240, "/a", 404, 5))
	s.run(commonLine(61, "/b", 504, 6) + commonLine(181, "/b", 200, 7))

	minutes := func(from, until int64) record.Interval {
		return record.Interval{Start: logStart.Unix() + 60*from, End: logStart.Unix() + 60*until}
	}
	want := record.States{
		Measured: []record.Interval{minutes(0, 2), minutes(3, 5)},
		Down:     []record.Interval{minutes(1, 2)},
	}
	s.view(func(v ledger.View) {
		if diff := cmp.Diff(want, v.States(config.ServiceID{Contract: "shop", Service: "web"}, logMonth)); diff != "" {
			t.Error(diff)
		}
	})
	for measure, want := range map[record.Measure]int64{record.Requests: 8, record.Errors: 5, record.BytesOut: 128} {
		if got := s.total("shop", measure); got != want {
			t.Errorf("%s: got %d, want %d", measure, got, want)
		}
	}
}

func TestLinesAreCountedOnceAcrossRuns(t *testing.T) {
	a := func(from, until int) string { return numberedLines("/a", from, until) }
	same := commonLine(5, "/a", 200, 10)
	health := numberedLines("/health", 0, 40)
	var varied []string
	for i := range 3000 {
		varied = append(varied, commonLine(i, fmt.Sprint("/", i), 200, 10))
	}
	withoutOne := slices.Delete(slices.Clone(varied), 1501, 1502)
	for name, c := range map[string]struct {
		logs []string
		want int64
	}{
		"again":                           {[]string{a(0, 50), a(0, 50)}, 50},
		"gzipped, and with CRLF":          {[]string{a(0, 50), gzipped(a(0, 50)), strings.ReplaceAll(a(0, 60), "\n", "\r\n")}, 60},
		"grown, then an older copy":       {[]string{a(0, 50), a(0, 3000), a(0, 1777)}, 3000},
		"rotated":                         {[]string{a(0, 50), a(70, 90), gzipped(a(0, 70)), a(70, 100)}, 100},
		"copytruncated":                   {[]string{a(0, 50), strings.Repeat("\x00", 4000) + a(60, 80), a(0, 60), a(60, 90)}, 90},
		"concatenated":                    {[]string{a(0, 50), a(80, 90), a(80, 100) + a(50, 80) + a(0, 50), a(50, 80)}, 100},
		"concatenated, then grown":        {[]string{a(3000, 5000) + a(0, 3000), a(3000, 5100) + a(0, 3000), a(3000, 5200)}, 5200},
		"a tail":                          {[]string{a(0, 3000), a(2999, 3000), a(1234, 3000)}, 3000},
		"a tail first":                    {[]string{a(1234, 3000), a(0, 3000)}, 3000},
		"pieces that overlap":             {[]string{a(1000, 4000), a(3998, 5000), a(0, 2222), a(2501, 2520)}, 5000},
		"a line removed":                  {[]string{strings.Join(varied, ""), strings.Join(withoutOne, "")}, 3000},
		"equal lines":                     {[]string{same + same, same + same + same}, 3},
		"thousands of equal lines":        {[]string{strings.Repeat(same, 3000), strings.Repeat(same, 5000), strings.Repeat(same, 4000)}, 5000},
		"rotated between equal lines":     {[]string{a(0, 6), a(5, 10)}, 11},
		"two servers":                     {[]string{a(0, 50), numberedLines("/b", 0, 50)}, 100},
		"two last lines that start alike": {[]string{strings.TrimSpace(same) + ` "-" "a"`, strings.TrimSpace(same) + ` "-" "b"`}, 2},
		"two servers that start and end alike": {
			[]string{health + a(40, 50) + a(99, 102), health + numberedLines("/b", 40, 50) + a(99, 102)}, 106,
		},
	} {
		t.Run(name, func(t *testing.T) {
			apart := newLogSite(t, "shop:"+webService("127.0.0.1 80"))
			for _, log := range c.logs {
				apart.run(log)
			}
			together := newLogSite(t, "shop:"+webService("127.0.0.1 80"))
			together.run(c.logs...)
			together.run(c.logs...)
			for _, s := range []*logSite{apart, together} {
				if requests, bytes := s.total(
					"shop",
					record.Requests,
				), s.total(
					"shop",
					record.BytesOut,
				); requests != c.want ||
					bytes != 10*c.want {
					t.Errorf("got %d requests and %d bytes, want %d requests", requests, bytes, c.want)
				}
			}
		})
	}
}

func TestALogThatIsReadAtEveryByteIsCountedOnce(t *testing.T) {
	first := commonLine(0, "/", 200, 1000)
	log := first + strings.TrimSpace(commonLine(1, "/", 200, 234)) + ` "-" "curl" 0.25` + "\n"
	var snapshots []string
	for length := strings.LastIndex(first, "1000") + 1; length <= len(log); length++ {
		snapshots = append(snapshots, log[:length])
	}
	s := newLogSite(t, "shop:"+webService("127.0.0.1 80"))
	s.run(snapshots[:2]...)
	s.run(snapshots[2:]...)
	s.run(snapshots[len(first)-10:]...)
	if requests, bytes := s.total(
		"shop",
		record.Requests,
	), s.total(
		"shop",
		record.BytesOut,
	); requests != 2 ||
		bytes != 1234 {
		t.Errorf("got %d requests and %d bytes", requests, bytes)
	}
}

func TestAStreamThatHasGrownIsCountedOnce(t *testing.T) {
	s := newLogSite(t, "shop:"+webService("127.0.0.1 80"))
	s.run(numberedLines("/", 0, 20))
	s.request.Files = []string{stdinPath}
	s.request.Stdin = strings.NewReader(gzipped(numberedLines("/", 0, 30)))
	if f := s.run().Files[0]; f.Added != 10 || f.Repeated != 20 || s.total("shop", record.Requests) != 30 {
		t.Errorf("got %+v", f)
	}
}

func TestLinesThatWereNotPlacedCountOnceTheSiteIsCorrected(t *testing.T) {
	var log string
	for i, host := range []string{"shop.example", "www.shop.example", "blog.example", "stray.example", "shop.example"} {
		log += host + " " + commonLine(i, "/", 200, 10)
	}
	shop := func(hosts ...string) string { return "shop:" + webService("127.0.0.1 80", hosts...) }
	blog := "blog:" + webService("127.0.0.1 80", "blog.example")
	s := newLogSite(t, shop("shop.example"))
	for i, step := range []struct {
		contracts                 []string
		added, repeated, unplaced int64
	}{
		{[]string{shop("shop.example")}, 2, 0, 3},
		{[]string{shop("shop.example")}, 0, 2, 3},
		{[]string{shop("www.shop.example")}, 1, 2, 2},
		{[]string{shop("shop.example", "*.shop.example"), blog}, 1, 3, 1},
		{[]string{shop("shop.example", "*.shop.example"), blog}, 0, 4, 1},
	} {
		s.setContracts(step.contracts...)
		if f := s.run(log).Files[0]; f.Added != step.added || f.Repeated != step.repeated ||
			f.Unplaced != step.unplaced {
			t.Errorf("step %d: got %+v", i, f)
		}
	}
	if shop, blog := s.total("shop", record.Requests), s.total("blog", record.Requests); shop != 3 || blog != 1 {
		t.Errorf("got %d and %d requests", shop, blog)
	}
}

func TestALogThatIsReadInAnotherZoneIsCountedOnce(t *testing.T) {
	const log = `192.0.2.1:4000 [01/Jun/2026:23:00:00.000] web app/s1 0/0/1/12/13 200 9 - - ---- 1/1/0/0/0 0/0 "GET /"` + "\n"
	s := newLogSite(t, "shop:"+webService("127.0.0.1 80"))
	first := s.run(log).String()
	zone, err := calendar.ParseZone("Asia/Kathmandu")
	testkit.Check(t, err)
	s.request.Zone = &zone
	second := s.run(log).String()
	if !strings.Contains(first, "taken as UTC") || !strings.Contains(second, "read in another time zone") ||
		s.total("shop", record.Requests) != 1 {
		t.Error(first, second)
	}
}

func TestARefusedRunForgetsItsLogs(t *testing.T) {
	s := newLogSite(t, "shop:"+webService("127.0.0.1 80"))
	log := numberedLines("/", 0, 20)
	zipped := gzipped(numberedLines("/", 20, 40))
	for _, faulty := range []string{zipped[:len(zipped)-9], "Dear customer\n"} {
		if outcome := s.run(log, faulty); outcome.Stored || len(outcome.Files[1].Faults) != 1 {
			t.Errorf("got %s", outcome)
		}
	}
	if outcome := s.run(log, ""); outcome.Files[0].Added != 20 || s.total("shop", record.Requests) != 20 {
		t.Errorf("got %s", outcome)
	}
}

func TestNotesOnUnplacedLinesAreBounded(t *testing.T) {
	var u unplacedLines
	for i := range 30_000 {
		u.add(problem{kind: unknownHost, host: "often.example"})
		u.add(problem{kind: unknownHost, host: fmt.Sprint(i, ".example")})
	}
	notes := u.notes()
	if len(u.byProblem) > 10_000 || len(notes) != 11 ||
		notes[0] != "not placed: 30000 lines for often.example, which no service has as a Host" ||
		notes[10] != "not placed: 29991 lines for other hosts" {
		t.Errorf("%d problems, with the notes %q", len(u.byProblem), notes)
	}
}

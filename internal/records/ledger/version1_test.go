package ledger

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"example.com/esla/internal/base/database"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
)

// createVersion1 writes a ledger as the first release did, in which web was measured for the first minute of a day.
func createVersion1(t *testing.T, folder string) *database.File {
	first := database.Format{Name: format.Name, Application: format.Application, Version: 1, Schema: schema1}
	db, err := first.Create(folder, database.Quick)
	testkit.Check(t, err)
	_, err = db.Exec(fmt.Sprintf(`
		INSERT INTO terms VALUES (1, 'c', 'web', %d, NULL, '{"contract":"c","service":"web","dispatchers":["d"]}');
		INSERT INTO runs VALUES ('d', %[1]d, %[1]d + 60), ('other', %[1]d, %[1]d + 90);
		INSERT INTO usage VALUES (0, 1, %[1]d, %[1]d, 0, 0, 9, 9, 0, 0, 0, 0, 0)`, midnight))
	testkit.Check(t, err)
	return db
}

func addThreeMinutes(in *Intake) { in.AddFile("a.csv").Add(web, requestsRow(2, span(0, 180), 180)) }

func TestVersion1IsMigratedOnlyByAWriteThatSucceeds(t *testing.T) {
	folder := t.TempDir()
	wantVersion := func(version int) {
		t.Helper()
		readFolder(t, folder, func(v View) {
			if v.t.isVersion1() != (version == 1) || v.State().Totals[web].Served != 9 {
				t.Errorf("the version is %d, want %d, and the totals are %v", v.t.version, version, v.State().Totals)
			}
			if counts := v.Counts(web, record.Requests, span(0, 60)); version == 1 && counts != nil {
				t.Errorf("version 1 has the counts %v", counts)
			}
		})
	}
	enforcer := createVersion1(t, folder)
	if _, err := ingest(setupFor(folder, web), addThreeMinutes); !strings.Contains(fmt.Sprint(err), "earlier release") {
		t.Errorf("beside an enforcer of the first release, the error is %v", err)
	}
	wantVersion(1)
	testkit.Check(t, enforcer.Close())

	_, err := ingest(setupFor(folder, web), func(in *Intake) {
		addThreeMinutes(in)
		in.AddFile("b.csv").Add(web, requestsRow(2, span(0, 180), 1))
	})
	if _, refused := errors.AsType[Contradictions](err); !refused {
		t.Errorf("the error is %v", err)
	}
	wantVersion(1)

	_, err = ingest(setupFor(folder, web), addThreeMinutes)
	testkit.Check(t, err)
	wantVersion(2)
}

func TestTrafficThatVersion1CountedIsNotIngestedAgain(t *testing.T) {
	folder := t.TempDir()
	testkit.Check(t, createVersion1(t, folder).Close())
	standby := create(t, folder)
	_, err := ingest(setupFor(folder, web), addThreeMinutes)
	testkit.Check(t, err)
	wantIngested := func(want int64) {
		t.Helper()
		readFolder(t, folder, func(v View) {
			if got := v.IngestedUsage(web, span(0, 86400)).Offered; got != want {
				t.Errorf("%d requests were ingested, want %d", got, want)
			}
		})
	}
	wantIngested(120)

	// An active manager of the first release measures for 40 seconds more.
	entry := fmt.Sprintf(`{"version":1,"id":"a","after":"","batch":{"until":"2026-06-02T00:01:40Z",
		"runs":{"d":[{"start":"2026-06-02T00:00:00Z","end":"2026-06-02T00:01:40Z"}]},
		"usage":[{"of":{"terms":1,"start":%d,"day":%[1]d},"is":{"offered":4,"served":4}}]}}`, midnight)
	testkit.Check(t, standby.Apply([]byte(entry), "1"))
	wantIngested(80)
	readFolder(t, folder, func(v View) {
		if got := v.State().Totals[web].Served; got != 13 {
			t.Errorf("%d requests were served, want 13", got)
		}
	})
}

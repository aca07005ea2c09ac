// Package ingest fills a ledger from files, without the enforcer: from the measurements CSV, and from access logs.
//
// A run reads every file into a ledger.Intake, and commits only if none has a fault. Each kind of file has a reader
// with the same two methods: read takes one file, and finish is called once after the last.
package ingest

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"example.com/esla/codegen"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/validator"
)

// Request says what to ingest.
type Request struct {
	// Site and State are folders.
	Site, State string
	// Files lists the files' paths. The path "-" stands for Stdin.
	Files []string
	Stdin io.Reader
	// Now is the time from which any change to the site's terms applies.
	Now time.Time
	// Zone is the zone of the times that state none. If it is nil, they are in UTC, and the outcome says so.
	Zone *calendar.Zone
	// LogsOf names the contract, the service or both, for the lines of logs that do not say whose they are.
	LogsOf config.ServiceID
	// Replace lets CSV rows override those of earlier runs.
	Replace bool
	// Strict refuses the files if any row or line cannot be read or placed, and the site if it has a warning.
	Strict bool

	// OnProgress, unless it is nil, is called as the files are read.
	OnProgress func(Progress)
	// OnWait, unless it is nil, is called once if another run on the same state folder must end first.
	OnWait func()
}

// job is what the readers of one run share.
type job struct {
	Request
	site *model.Site
	// agreements has every service of the site, including those whose contracts have ended.
	agreements []config.Agreement
	intake     *ledger.Intake
	// names returns the result of intake.Names, which it reads only once.
	names func() (map[config.ServiceID]config.ServiceID, error)
}

// zone returns the zone of the times that state none.
func (j *job) zone() calendar.Zone {
	if j.Zone == nil {
		return calendar.Zone{}
	}
	return *j.Zone
}

// reader reads one kind of file into the job's intake.
type reader interface {
	// read reads one file, and describes it in result. What is wrong with the content goes in result.Faults, which
	// refuses the run. An error means that the command could not run.
	read(in *input, result *File) error
	// finish is called after the last file, unless one had a fault, and before the intake is committed.
	finish() error
}

// Run validates the site and reads the files. It changes the ledger only if the outcome says Stored.
func Run(ctx context.Context, r Request) (*Outcome, error) {
	site, err := model.LoadSite(r.Site)
	if err != nil {
		return nil, err
	}
	outcome := &Outcome{Report: validator.Validate(site, r.Now), Files: []*File{}, state: r.State, now: r.Now}
	outcome.Report.Strict = r.Strict
	if !outcome.Report.Valid() {
		return outcome, nil
	}
	progress, err := newProgress(r)
	if err != nil {
		return nil, err
	}
	j := &job{Request: r, site: site, agreements: codegen.Plan(site, time.Time{}).Agreements()}
	if err := j.begin(ctx); err != nil {
		return nil, err
	}
	defer j.intake.Close()
	j.names = sync.OnceValues(j.intake.Names)
	return outcome, j.run(ctx, progress, outcome)
}

func (j *job) begin(ctx context.Context) error {
	site, err := filepath.Abs(j.Site)
	if err != nil {
		return err
	}
	j.intake, err = ledger.BeginIntake(ctx, ledger.IntakeSetup{
		Folder:     j.State,
		Now:        j.Now,
		Agreements: j.agreements,
		Site:       site,
		Replace:    j.Replace,
		OnWait:     j.OnWait,
	})
	return err
}

func (j *job) run(ctx context.Context, progress *progress, outcome *Outcome) error {
	csvFiles := newCSVReader(j)
	logs, err := newLogReader(j)
	if err != nil {
		return err
	}
	readers := map[Kind]reader{CSV: csvFiles, Log: logs}
	for _, path := range j.Files {
		result, err := j.readFile(ctx, path, readers, progress)
		if err != nil {
			return err
		}
		outcome.Files = append(outcome.Files, result)
	}
	if outcome.hasFaults() {
		return nil
	}
	for _, r := range readers {
		if err := r.finish(); err != nil {
			return err
		}
	}
	outcome.checkCoverage(j.Strict)
	if outcome.hasFaults() {
		return nil
	}
	receipt, err := j.intake.Commit()
	if contradictions, found := errors.AsType[ledger.Contradictions](err); found {
		outcome.Faults, outcome.Fix = describeContradictions(contradictions)
		return nil
	}
	if err != nil {
		return err
	}
	csvFiles.countStored()
	outcome.Stored = true
	outcome.Terms = termsOf(receipt)
	outcome.Notes = describeReview(receipt.Review)
	return nil
}

func (j *job) readFile(ctx context.Context, path string, readers map[Kind]reader, progress *progress) (*File, error) {
	in, err := j.open(ctx, path, progress)
	if err != nil {
		return nil, err
	}
	defer in.close()
	if in.isWorkbook() {
		return &File{Name: in.name, Kind: CSV, Faults: []string{"it is a spreadsheet's own file: save it as CSV"}}, nil
	}
	result := &File{Name: in.name, Kind: in.kind()}
	mayLackHeader := result.Kind == Log && in.mayLackHeader()
	err = readers[result.Kind].read(in, result)
	// A reader may have taken a failure of the disk, or an interrupt, for a fault of the content.
	if in.failure != nil {
		return nil, in.failure
	}
	if mayLackHeader && len(result.Faults) > 0 {
		result.Notes = append(result.Notes, "a CSV file needs a header, such as "+strings.Join(columnNames[:], ","))
	}
	return result, err
}

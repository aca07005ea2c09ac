package ledger

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/safefile"
)

// Intake collects measurements from files in memory, and then stores them in one transaction, with the terms of their
// site. A state folder has one intake at a time, so what earlier intakes stored cannot change while it is open. An
// enforcer may run, start or stop meanwhile.
//
// An Intake is not safe for concurrent use.
type Intake struct {
	IntakeSetup
	lock *safefile.Lock
	// madeFolder is true if the state folder did not exist before.
	madeFolder bool

	minutes map[config.ServiceID]*Minutes
	rows    map[config.ServiceID][]Measurement
	files   []*CSVFile
	// extraWrites holds the steps that Commit runs last.
	extraWrites []func(*transaction)
}

// IntakeSetup is what an Intake needs.
type IntakeSetup struct {
	// Folder is the state folder.
	Folder string
	// Now, Agreements and Site are as for Adopt. All measurements are added under the names that Agreements has.
	Now        time.Time
	Agreements []config.Agreement
	Site       string
	// Replace lets CSV rows override those of earlier intakes that they contradict.
	Replace bool
	// OnWait, unless it is nil, is called once if another intake must end first.
	OnWait func()
}

// BeginIntake starts an intake, once any other of the same state folder has ended. The caller must call Close.
func BeginIntake(ctx context.Context, setup IntakeSetup) (*Intake, error) {
	const retryInterval = 50 * time.Millisecond
	in := &Intake{
		IntakeSetup: setup,
		minutes:     map[config.ServiceID]*Minutes{},
		rows:        map[config.ServiceID][]Measurement{},
	}
	for attempt := 0; ; attempt++ {
		err := in.tryLock()
		if err == nil {
			return in, nil
		}
		if !errors.Is(err, safefile.ErrLocked) {
			return nil, fmt.Errorf("cannot use the state folder %s: %w", in.Folder, safefile.Cause(err))
		}
		if attempt == 0 && in.OnWait != nil {
			in.OnWait()
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(retryInterval):
		}
	}
}

func (in *Intake) tryLock() (err error) {
	_, err = os.Stat(in.Folder)
	in.madeFolder = in.madeFolder || errors.Is(err, fs.ErrNotExist)
	if err := os.MkdirAll(in.Folder, 0o750); err != nil {
		return err
	}
	in.lock, err = safefile.TryLock(filepath.Join(in.Folder, "ingest.lock"))
	return err
}

// Close ends the intake, and drops whatever has not been committed.
func (in *Intake) Close() {
	in.lock.Release()
	if in.madeFolder {
		_ = os.Remove(in.Folder) // This fails, as it should, unless the folder is still empty.
	}
}

// read calls do with a snapshot of the ledger. It does not call do if there is no ledger, or one in format version 1:
// nothing has been ingested then.
func (in *Intake) read(do func(*transaction)) error {
	if _, err := os.Stat(filepath.Join(in.Folder, FileName)); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	l, err := Open(in.Folder)
	if err != nil {
		return err
	}
	defer l.Close()
	return l.Read(func(v View) {
		if !v.t.isVersion1() {
			do(v.t)
		}
	})
}

// onCommit has Commit run a step in its transaction, after it has stored the measurements.
func (in *Intake) onCommit(step func(*transaction)) { in.extraWrites = append(in.extraWrites, step) }

// Names maps each name that the ledger has or has had for a service to the name that the intake knows it by. It
// includes the services that have gone from the site.
func (in *Intake) Names() (map[config.ServiceID]config.ServiceID, error) {
	const query = "SELECT agreement ->> 'contract', agreement ->> 'service', contract, service FROM terms ORDER BY id"
	names := map[config.ServiceID]config.ServiceID{}
	err := in.read(func(t *transaction) {
		renames := in.planAdoption(t).Renamed
		var then, now config.ServiceID
		t.queryEach(query, nil, list(&then.Contract, &then.Service, &now.Contract, &now.Service), func() {
			names[then] = renamed(now, renames)
			names[now] = renamed(now, renames)
		})
	})
	return names, err
}

// planAdoption returns what adopting the site would do.
func (in *Intake) planAdoption(t *transaction) Adoption {
	return t.planRevision(revisionRequest{now: in.Now, agreements: in.Agreements, site: in.Site, adopting: true}).result
}

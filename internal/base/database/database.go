// Package database opens the SQLite files of a state folder, each of which has a format version.
package database

import (
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"syscall"

	"modernc.org/sqlite"

	"example.com/esla/internal/base/safefile"
)

// Format is a kind of file.
type Format struct {
	Name string
	// Application marks a file as of this kind.
	Application, Version int
	Schema               string
}

// File gives its name in a folder.
func (f Format) File() string { return f.Name + ".db" }

// File is one that is open.
type File struct {
	*sql.DB
	lock *safefile.Lock
}

// Durability says what a transaction outlasts.
type Durability string

// Any outlasts its process. One that is Quick may be lost, whole, with the power.
const (
	Quick Durability = "normal"
	Full  Durability = "full"
)

// Create opens a folder's to write to it, and makes both if need be. Only one process can have it so.
func (f Format) Create(folder string, durability Durability) (*File, error) {
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return nil, err
	}
	lock, err := safefile.TryLock(filepath.Join(folder, f.Name+".lock"))
	if err != nil {
		return nil, fmt.Errorf("cannot use the state folder %s: %w", folder, safefile.Cause(err))
	}
	db, err := f.open(folder, "_pragma=journal_mode(wal)&_txlock=immediate&_pragma=synchronous("+string(durability)+")", true)
	if err != nil {
		lock.Release()
		return nil, err
	}
	return &File{db, lock}, nil
}

// Open opens one to read it, while another process may be writing.
func (f Format) Open(folder string) (*File, error) {
	db, err := f.open(folder, "_pragma=query_only(1)", false)
	return &File{DB: db}, err
}

func (f Format) open(folder, options string, create bool) (*sql.DB, error) {
	file := filepath.Join(folder, f.File())
	db, err := sql.Open("sqlite", "file:"+(&url.URL{Path: filepath.ToSlash(file)}).EscapedPath()+"?_pragma=busy_timeout(10000)&"+options)
	if err != nil {
		return nil, err
	}
	var version, owner, tables int
	err = db.QueryRow("SELECT *, (SELECT count(*) FROM sqlite_schema) FROM pragma_user_version, pragma_application_id").Scan(&version, &owner, &tables)
	switch {
	case IsDiskFault(err):
		err = fmt.Errorf("the disk is full or failing: %w", err)
	case err != nil:
	case tables == 0 && create:
		_, err = db.Exec(fmt.Sprintf("BEGIN; %s PRAGMA user_version = %d; PRAGMA application_id = %d; COMMIT", f.Schema, f.Version, f.Application))
	case owner != f.Application:
		err = fmt.Errorf("it is not a %s of esla's", f.Name)
	case version != f.Version:
		err = fmt.Errorf("it is in format version %d, and this esla reads version %d", version, f.Version)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, errors.Join(err, db.Close()))
	}
	return db, nil
}

// Close lets another process write to it.
func (f *File) Close() error {
	if f.lock != nil {
		defer f.lock.Release()
	}
	return f.DB.Close()
}

// IsDiskFault reports whether an error is that of a disk which is full or failing, and so may pass.
func IsDiskFault(err error) bool {
	const inputOutput, full = 10, 13
	failure, is := errors.AsType[*sqlite.Error](err)
	return is && (failure.Code()&0xff == inputOutput || failure.Code()&0xff == full) || errors.Is(err, syscall.ENOSPC)
}

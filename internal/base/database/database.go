// Package database opens the SQLite files of a state folder. It checks each file's kind and format version, and lets
// only one process write to a file at a time.
package database

import (
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"modernc.org/sqlite"

	"example.com/esla/internal/base/safefile"
)

// Format describes one kind of database file, such as the ledger or the spool.
type Format struct {
	Name string
	// Application is SQLite's application ID, which marks a file as this kind. Version is SQLite's user version.
	Application, Version int
	// Schema is the SQL that creates the tables of version 1.
	Schema string
	// Migrations holds the SQL that turns version 1 into version 2, and so on up to Version.
	Migrations []string
}

// File returns the name of the database file within its folder.
func (f Format) File() string { return f.Name + ".db" }

// File is an open database.
type File struct {
	*sql.DB
	lock *safefile.Lock // nil if the database is open for reading
}

// Durability says which failures a committed transaction survives. It is SQLite's synchronous setting.
type Durability string

// Every committed transaction survives the end of its process. A Quick transaction may be lost, as a whole, in a
// power failure.
const (
	Quick Durability = "normal"
	Full  Durability = "full"
)

// Create opens the database in a folder for writing, and creates both if they are missing. It migrates a database of an
// earlier version. It fails if another process has the database open for writing.
func (f Format) Create(folder string, durability Durability) (*File, error) {
	if err := os.MkdirAll(folder, 0o750); err != nil {
		return nil, err
	}
	lock, err := f.lockWriter(folder)
	if err != nil {
		return nil, err
	}
	db, err := f.open(folder, writeOptions(durability), true)
	if err != nil {
		lock.Release()
		return nil, err
	}
	return &File{DB: db, lock: lock}, nil
}

func writeOptions(durability Durability) string {
	return "_pragma=journal_mode(wal)&_txlock=immediate&_pragma=synchronous(" + string(durability) + ")"
}

// Open opens the database in a folder for reading. It may have an earlier version, and another process may be
// writing to it.
func (f Format) Open(folder string) (*File, error) {
	db, err := f.open(folder, "_pragma=query_only(1)", false)
	if code := primaryCode(err); code == sqliteReadOnly || code == sqliteCantOpen {
		// SQLite wants to create a write-ahead log even to read, and cannot in a read-only folder. If there is no log,
		// the database has no writer, and the file is all of it.
		if _, logErr := os.Stat(filepath.Join(folder, f.File()+"-wal")); errors.Is(logErr, fs.ErrNotExist) {
			db, err = f.open(folder, "mode=ro&immutable=1", false)
		}
	}
	return &File{DB: db}, err
}

func (f Format) open(folder, options string, create bool) (*sql.DB, error) {
	file := filepath.Join(folder, f.File())
	location := url.URL{Path: filepath.ToSlash(file)}
	db, err := sql.Open("sqlite", "file:"+location.EscapedPath()+"?_pragma=busy_timeout(10000)&"+options)
	if err != nil {
		return nil, err
	}
	if err := f.prepare(db, create); err != nil {
		return nil, fmt.Errorf("%s: %w", file, errors.Join(err, db.Close()))
	}
	return db, nil
}

// prepare checks that a database has this format. If create is set, it gives an empty database the format's schema,
// and migrates a database of an earlier version.
func (f Format) prepare(db *sql.DB, create bool) error {
	const query = "SELECT *, (SELECT count(*) FROM sqlite_schema) FROM pragma_user_version, pragma_application_id"
	var version, application, tables int
	err := db.QueryRow(query).Scan(&version, &application, &tables)
	if IsDiskFault(err) {
		return fmt.Errorf("the disk is full or failing: %w", err)
	}
	if err != nil {
		return err
	}
	switch {
	case tables == 0 && create:
		return f.upgrade(db, 0)
	case application != f.Application:
		return fmt.Errorf("it is not a %s of esla's", f.Name)
	case version < 1 || version > f.Version:
		return fmt.Errorf("it is in format version %d, and this esla reads version %d", version, f.Version)
	case version < f.Version && create:
		return f.upgrade(db, version)
	}
	return nil
}

func (f Format) upgrade(db *sql.DB, version int) error {
	_, err := db.Exec("BEGIN IMMEDIATE; " + f.Upgrade(version) + " COMMIT")
	return err
}

// Upgrade returns the SQL that brings a database from an earlier version to the format's. An empty database has
// version 0. The SQL must be run within a transaction.
func (f Format) Upgrade(version int) string {
	steps := append([]string{f.Schema}, f.Migrations...)
	return fmt.Sprintf("%s PRAGMA user_version = %d; PRAGMA application_id = %d;",
		strings.Join(steps[version:], "\n"), f.Version, f.Application)
}

// Close closes the database, and lets another process write to it.
func (f *File) Close() error {
	if f.lock != nil {
		defer f.lock.Release()
	}
	return f.DB.Close()
}

// IsDiskFault reports whether an error comes from a full or failing disk, so that a retry may succeed later.
func IsDiskFault(err error) bool {
	code := primaryCode(err)
	return code == sqliteIOErr || code == sqliteFull || errors.Is(err, syscall.ENOSPC)
}

// Some of SQLite's primary result codes.
const (
	sqliteReadOnly = 8
	sqliteIOErr    = 10
	sqliteFull     = 13
	sqliteCantOpen = 14
)

// primaryCode returns the result code of an error from SQLite, or 0 for any other error.
func primaryCode(err error) int {
	if failure, ok := errors.AsType[*sqlite.Error](err); ok {
		return failure.Code() & 0xff
	}
	return 0
}

package database

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"example.com/esla/internal/base/safefile"
)

// A database has one writer, which holds the writer's lock. A process that writes only briefly also holds the folder's
// lock meanwhile, so that a long-running writer can tell it from another of its own kind, and wait for it.

// lockWriter takes the writer's lock. It waits for a call of Update to end, but not for any other writer.
func (f Format) lockWriter(folder string) (*safefile.Lock, error) {
	lock, err := f.tryLockWriter(folder)
	if !errors.Is(err, safefile.ErrLocked) {
		return lock, err
	}
	folderLock, err := safefile.LockFolder(folder)
	if err != nil {
		return nil, err
	}
	defer folderLock.Release()
	return f.tryLockWriter(folder)
}

func (f Format) tryLockWriter(folder string) (*safefile.Lock, error) {
	lock, err := safefile.TryLock(filepath.Join(folder, f.Name+".lock"))
	if err != nil {
		return nil, fmt.Errorf("cannot use the state folder %s: %w", folder, safefile.Cause(err))
	}
	return lock, nil
}

// Update opens the database in a folder for the length of one call of do. If there is no database, it appears only
// once do has succeeded. A database of an earlier version is not migrated, so that do can run Upgrade in its own
// transaction.
//
// If another process has the database open for writing, do is told that it is not alone. Its transactions then take
// turns with the other's.
func (f Format) Update(folder string, do func(db *File, alone bool) error) error {
	folderLock, err := safefile.LockFolder(folder)
	if err != nil {
		return err
	}
	lock, err := f.tryLockWriter(folder)
	if err != nil {
		folderLock.Release()
		if !errors.Is(err, safefile.ErrLocked) {
			return err
		}
		return f.use(folder, false, do)
	}
	defer folderLock.Release()
	defer lock.Release()
	if _, err := os.Stat(filepath.Join(folder, f.File())); errors.Is(err, fs.ErrNotExist) {
		return f.build(folder, do)
	}
	return f.use(folder, true, do)
}

func (f Format) use(folder string, alone bool, do func(*File, bool) error) error {
	db, err := f.open(folder, writeOptions(Full), false)
	if err != nil {
		return err
	}
	return errors.Join(do(&File{DB: db}, alone), db.Close())
}

// build makes a new database in a subfolder, and then moves it into place.
func (f Format) build(folder string, do func(*File, bool) error) error {
	staging := filepath.Join(folder, "."+f.Name+".new")
	file := filepath.Join(folder, f.File())
	// A killed process may have left the subfolder, and a deleted database its write-ahead log.
	for _, stale := range []string{staging, file + "-wal", file + "-shm"} {
		if err := os.RemoveAll(stale); err != nil {
			return err
		}
	}
	if err := os.Mkdir(staging, 0o750); err != nil {
		return err
	}
	defer os.RemoveAll(staging)
	db, err := f.open(staging, writeOptions(Full), true)
	if err != nil {
		return err
	}
	if err := do(&File{DB: db}, true); err != nil {
		return errors.Join(err, db.Close())
	}
	// Closing would also empty the write-ahead log into the file, but would not report a full disk.
	_, err = db.Exec("PRAGMA wal_checkpoint(TRUNCATE)")
	if err := errors.Join(err, db.Close()); err != nil {
		return err
	}
	if err := os.Rename(filepath.Join(staging, f.File()), file); err != nil {
		return err
	}
	return syncFolder(folder)
}

func syncFolder(folder string) error {
	opened, err := os.Open(folder)
	if err != nil {
		return err
	}
	defer opened.Close()
	return opened.Sync()
}

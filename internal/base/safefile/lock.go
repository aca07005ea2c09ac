package safefile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// Lock is an exclusive file lock between processes. The system releases it if its holder dies, so a lock file left by a
// killed process blocks nobody.
type Lock struct{ file *flock.Flock }

// ErrLocked says that another process has the lock.
var ErrLocked = errors.New("another esla is at work on it")

// TryLock locks the file at a path, creating it if necessary. It returns ErrLocked if another process has the lock.
func TryLock(path string) (*Lock, error) {
	for {
		file := flock.New(path, flock.SetPermissions(0o666))
		locked, err := file.TryLock()
		if err != nil {
			return nil, err
		}
		if !locked {
			return nil, ErrLocked
		}
		// The last holder may have removed the file after it was opened here.
		held, heldErr := file.Stat()
		named, err := os.Stat(path)
		if heldErr == nil && err == nil && os.SameFile(held, named) {
			return &Lock{file: file}, nil
		}
		if err := errors.Join(heldErr, file.Close()); err != nil {
			return nil, err
		}
	}
}

// LockFolder takes the lock on changing a folder's files. It waits up to a minute for another process to release it.
func LockFolder(folder string) (*Lock, error) {
	const (
		timeout       = time.Minute
		retryInterval = 10 * time.Millisecond
	)
	start := time.Now()
	for {
		lock, err := TryLock(filepath.Join(folder, ".esla.lock"))
		if err == nil {
			return lock, nil
		}
		if !errors.Is(err, ErrLocked) || time.Since(start) > timeout {
			return nil, fmt.Errorf("cannot write to the folder %s: %w", folder, Cause(err))
		}
		time.Sleep(retryInterval)
	}
}

// Release unlocks and removes the lock file. A file that cannot be removed does no harm.
func (l *Lock) Release() {
	_ = os.Remove(l.file.Path())
	_ = l.file.Close()
}

// Cause returns an error without the path and the operation that it names.
func Cause(err error) error {
	if failure, ok := errors.AsType[*os.PathError](err); ok {
		return failure.Err
	}
	return err
}

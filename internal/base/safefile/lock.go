package safefile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"
)

// Lock keeps other processes from something. The system releases it if its
// holder dies, so a file left by a killed process is in nobody's way.
type Lock struct{ file *flock.Flock }

// ErrLocked says that another process has the lock.
var ErrLocked = errors.New("another esla is at work on it")

// TryLock takes the lock that a file stands for, or gives ErrLocked.
func TryLock(path string) (*Lock, error) {
	for {
		file := flock.New(path, flock.SetPermissions(0o666))
		switch locked, err := file.TryLock(); {
		case err != nil:
			return nil, err
		case !locked:
			return nil, ErrLocked
		}
		// The last holder may have removed the file after it was opened here.
		held, heldErr := file.Stat()
		if named, err := os.Stat(path); heldErr == nil && err == nil && os.SameFile(held, named) {
			return &Lock{file}, nil
		}
		if err := errors.Join(heldErr, file.Close()); err != nil {
			return nil, err
		}
	}
}

// LockFolder waits its turn to change the files of a folder.
func LockFolder(folder string) (*Lock, error) {
	const patience, pause = time.Minute, 10 * time.Millisecond
	for start := time.Now(); ; time.Sleep(pause) {
		lock, err := TryLock(filepath.Join(folder, ".esla.lock"))
		if err == nil {
			return lock, nil
		}
		if !errors.Is(err, ErrLocked) || time.Since(start) > patience {
			return nil, fmt.Errorf("cannot write to the folder %s: %w", folder, Cause(err))
		}
	}
}

// Release ends the lock. A file that cannot be removed does no harm.
func (l *Lock) Release() {
	_ = os.Remove(l.file.Path())
	_ = l.file.Close()
}

// Cause strips an error of the path and operation that it names.
func Cause(err error) error {
	if failure, ok := errors.AsType[*os.PathError](err); ok {
		return failure.Err
	}
	return err
}

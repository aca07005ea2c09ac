// Package safefile writes files so that a failure leaves the old ones whole.
package safefile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Replace gives an existing file new content in one step. It keeps the file's
// permissions, and writes through a symbolic link.
func Replace(path string, content []byte) error {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() || info.Mode().Perm()&0o222 == 0 {
		return &fs.PathError{Op: "replace", Path: path, Err: errors.New("it is read-only, or not a plain file")}
	}
	draft, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	err = errors.Join(draft.Chmod(info.Mode().Perm()), fill(draft, content))
	if err == nil {
		err = os.Rename(draft.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(draft.Name()))
	}
	return nil
}

// Create writes a file that is not there yet, so that it appears whole or not at
// all. If the name is taken, the error is fs.ErrExist.
func Create(path string, content []byte) error {
	name := filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+"."+rand.Text())
	draft, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return &fs.PathError{Op: "create", Path: path, Err: Cause(err)}
	}
	defer os.RemoveAll(name)
	if err := fill(draft, content); err != nil {
		return err
	}
	if os.Link(name, path) == nil {
		return nil
	}
	// Some file systems have no links, and cannot rule out a race.
	if _, err := os.Lstat(path); err == nil {
		return &fs.PathError{Op: "create", Path: path, Err: fs.ErrExist}
	}
	return os.Rename(name, path)
}

// FreeName gives a path if nothing is there, and else the first of name-2.ext,
// name-3.ext and so on that is free.
func FreeName(path string) string {
	extension := filepath.Ext(path)
	free := path
	for n := 2; ; n++ {
		if _, err := os.Lstat(free); err != nil {
			return free
		}
		free = fmt.Sprintf("%s-%d%s", strings.TrimSuffix(path, extension), n, extension)
	}
}

// fill writes a file through to the disk, and closes it.
func fill(file *os.File, content []byte) error {
	_, err := file.Write(content)
	if err == nil {
		err = file.Sync()
	}
	return errors.Join(err, file.Close())
}

// Write replaces a file, or creates it.
func Write(path string, content []byte) error {
	if _, err := os.Lstat(path); err != nil {
		return Create(path, content)
	}
	return Replace(path, content)
}

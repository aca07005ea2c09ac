// Package safefile writes files atomically, alone or as a set, so that a failure leaves the old files whole. It also
// has the file locks that keep two processes from writing at once.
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

// Replace atomically replaces the content of an existing file. It keeps the file's permissions, and writes through a
// symbolic link.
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
	temporary, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	err = errors.Join(temporary.Chmod(info.Mode().Perm()), writeAndClose(temporary, content))
	if err != nil {
		return errors.Join(err, os.Remove(temporary.Name()))
	}
	if err := os.Rename(temporary.Name(), path); err != nil {
		return errors.Join(err, os.Remove(temporary.Name()))
	}
	return nil
}

// Create writes a file that is not there yet, so that it appears whole or not at
// all. If the name is taken, the error is fs.ErrExist.
func Create(path string, content []byte) error {
	name := filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+"."+rand.Text())
	temporary, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return &fs.PathError{Op: "create", Path: path, Err: Cause(err)}
	}
	defer os.RemoveAll(name)
	if err := writeAndClose(temporary, content); err != nil {
		return err
	}
	if err := os.Link(name, path); err == nil {
		return nil
	}
	// Some file systems have no links, and cannot rule out a race.
	if _, err := os.Lstat(path); err == nil {
		return &fs.PathError{Op: "create", Path: path, Err: fs.ErrExist}
	}
	return os.Rename(name, path)
}

// FreeName returns path if nothing is there, and otherwise the first of name-2.ext, name-3.ext and so on that is free.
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

// writeAndClose writes a file through to the disk, and closes it.
func writeAndClose(file *os.File, content []byte) error {
	if _, err := file.Write(content); err != nil {
		return errors.Join(err, file.Close())
	}
	err := file.Sync()
	return errors.Join(err, file.Close())
}

// Write replaces a file, or creates it.
func Write(path string, content []byte) error {
	if _, err := os.Lstat(path); err != nil {
		return Create(path, content)
	}
	return Replace(path, content)
}

// Package store keeps the editor's work on disk: the file itself, and a copy of
// what is unsaved that outlives a killed editor.
package store

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"example.com/esla/internal/base/safefile"
	"example.com/esla/schema"
)

// File is a file under edit.
type File struct {
	Path string
	// Content is what it held when last read or written here, and nil if it was absent.
	Content []byte
}

// Open reads a file, which need not exist, though its folder must.
func Open(path string) (*File, error) {
	f := &File{Path: path}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return nil, fmt.Errorf("the folder %s: %w", filepath.Dir(path), safefile.Cause(err))
	}
	return f, f.Reload()
}

// Reload takes what is on disk now as the file's content.
func (f *File) Reload() error {
	content, err := f.read()
	if err == nil {
		f.Content = content
	}
	return err
}

func (f *File) read() ([]byte, error) {
	switch info, err := os.Stat(f.Path); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err == nil && !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s is not a plain file", f.Path)
	}
	return schema.ReadFile(f.Path)
}

// ErrChanged says that something else has written or removed the file.
var ErrChanged = errors.New("the file has changed on disk")

// Save writes the file in one step, unless it has changed since it was read. It
// takes its turn with publish, which may be changing the same layout.
func (f *File) Save(content []byte) error {
	if now, err := f.read(); err == nil && now != nil && bytes.Equal(now, content) {
		f.Content = content
		return nil
	}
	lock, err := safefile.LockFolder(filepath.Dir(f.Path))
	if err != nil {
		return err
	}
	defer lock.Release()
	now, err := f.read()
	switch {
	case err != nil:
	case !bytes.Equal(now, f.Content) || (now == nil) != (f.Content == nil):
		return ErrChanged
	case now == nil:
		err = safefile.Create(f.Path, content)
	default:
		err = safefile.Replace(f.Path, content)
	}
	if err == nil {
		f.Content = content
	}
	return err
}

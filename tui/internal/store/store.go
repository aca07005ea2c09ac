// Package store reads and writes the editor's files: the document itself, and a recovery file that preserves unsaved
// changes if the editor is killed.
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

// File is the file being edited. It remembers its last known content, to detect changes by other programs.
type File struct {
	Path string
	// Content is what the file held when this editor last read or wrote it, or nil if the file did not exist.
	Content []byte
}

// Open reads a file. The file need not exist, but its folder must.
func Open(path string) (*File, error) {
	f := &File{Path: path}
	if _, err := os.Stat(filepath.Dir(path)); err != nil {
		return nil, fmt.Errorf("the folder %s: %w", filepath.Dir(path), safefile.Cause(err))
	}
	return f, f.Reload()
}

// Reload sets Content to what is on disk now.
func (f *File) Reload() error {
	content, err := f.read()
	if err != nil {
		return err
	}
	f.Content = content
	return nil
}

// read returns what is on disk, or nil if the file does not exist.
func (f *File) read() ([]byte, error) {
	info, err := os.Stat(f.Path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a plain file", f.Path)
	}
	return schema.ReadFile(f.Path)
}

// ErrChanged means that another program has written or removed the file since the editor read it.
var ErrChanged = errors.New("the file has changed on disk")

// Save writes the file atomically, or returns ErrChanged. It takes the same folder lock as publish, which may be
// changing the same layout.
func (f *File) Save(content []byte) error {
	if onDisk, err := f.read(); err == nil && onDisk != nil && bytes.Equal(onDisk, content) {
		f.Content = content
		return nil
	}
	lock, err := safefile.LockFolder(filepath.Dir(f.Path))
	if err != nil {
		return err
	}
	defer lock.Release()
	onDisk, err := f.read()
	if err != nil {
		return err
	}
	exists := onDisk != nil
	existed := f.Content != nil
	if exists != existed || !bytes.Equal(onDisk, f.Content) {
		return ErrChanged
	}
	if exists {
		err = safefile.Replace(f.Path, content)
	} else {
		err = safefile.Create(f.Path, content)
	}
	if err != nil {
		return err
	}
	f.Content = content
	return nil
}

package safefile

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

// File is a file of a set. Its Name is relative, with forward slashes. One that
// starts with #! is made executable.
type File struct {
	Name    string
	Content []byte
}

// ReplaceSet makes files the content of a set within a folder. The set's
// manifest, a file in the folder, lists what belongs to it: what it no longer has
// is removed, and anything else in the folder is never touched.
//
// All content is on disk before the first file is replaced. If replacing one
// fails, those before it are put back. If the process is killed among the
// renames, every file is whole and still in the manifest, and the next call
// mends the set.
func ReplaceSet(folder, manifest string, files []File) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	lock, err := LockFolder(folder)
	if err != nil {
		return err
	}
	defer lock.Release()
	root, err := os.OpenRoot(folder) // no name, and no link, leads out of a Root
	if err != nil {
		return err
	}
	defer root.Close()
	s := &swap{root: root, staging: manifest + ".staging"}
	if err := s.replace(manifest, files); err != nil {
		return fmt.Errorf("writing to %s: %w", folder, err)
	}
	return nil
}

// swap is one replacement of a set.
type swap struct {
	root    *os.Root
	staging string
	staged  int
	steps   []step
}

// step replaces or removes one file. Its two sides name files in the staging
// folder, and are empty where there is no file.
type step struct{ name, before, after string }

func (s *swap) replace(manifest string, files []File) error {
	names, stale, err := survey(s.root, manifest, files)
	if err != nil {
		return err
	}
	if err := errors.Join(s.root.RemoveAll(s.staging), s.root.Mkdir(s.staging, 0o755)); err != nil {
		return err
	}
	err = s.stageAll(File{manifest, lines(slices.Concat(names, stale))}, files, stale, File{manifest, lines(names)})
	if err == nil {
		err = s.sync()
	}
	if err == nil {
		err = s.commit()
	}
	return errors.Join(err, s.root.RemoveAll(s.staging))
}

// survey lists the names of a set's files, and those in its manifest that it no
// longer has.
func survey(root *os.Root, manifest string, files []File) (names, stale []string, err error) {
	listed, err := root.ReadFile(manifest)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, nil, err
	}
	owned := map[string]bool{}
	for name := range strings.FieldsFuncSeq(string(listed), func(r rune) bool { return r == '\n' || r == '\r' }) {
		owned[name] = true
	}
	for _, file := range files {
		names = append(names, file.Name)
		if owned[file.Name] {
			delete(owned, file.Name)
		} else if _, err := root.Lstat(file.Name); err == nil {
			return nil, nil, fmt.Errorf("%s is there already, and esla did not write it; move it, or choose another folder", file.Name)
		}
	}
	return names, slices.Sorted(maps.Keys(owned)), nil
}

func lines(names []string) []byte { return []byte(strings.Join(names, "\n") + "\n") }

// stageAll orders the steps so that the manifest never misses a file of the set.
func (s *swap) stageAll(during File, files []File, stale []string, after File) error {
	for _, file := range slices.Concat([]File{during}, files) {
		if err := s.stage(file, false); err != nil {
			return err
		}
	}
	for _, name := range stale {
		if err := s.stage(File{Name: name}, true); err != nil {
			return err
		}
	}
	if len(stale) == 0 {
		return nil
	}
	staged, err := s.write(after.Content)
	s.steps = append(s.steps, step{name: after.Name, after: staged})
	return err
}

// stage prepares a step, with a copy of the old file to go back to. A file that
// is already as it should be needs none, and so keeps its date.
func (s *swap) stage(file File, remove bool) error {
	old, err := s.root.ReadFile(file.Name)
	next := step{name: file.Name}
	switch missing := errors.Is(err, fs.ErrNotExist); {
	case missing && remove, err == nil && !remove && bytes.Equal(old, file.Content):
		return nil
	case missing:
		err = nil
	case err == nil:
		next.before, err = s.write(old)
	}
	if err == nil && !remove {
		next.after, err = s.write(file.Content)
	}
	s.steps = append(s.steps, next)
	return err
}

func (s *swap) write(content []byte) (string, error) {
	s.staged++
	name := path.Join(s.staging, strconv.Itoa(s.staged))
	mode := fs.FileMode(0o644)
	if bytes.HasPrefix(content, []byte("#!")) {
		mode = 0o755
	}
	return name, s.root.WriteFile(name, content, mode)
}

// sync waits until the staged files are on disk. Thousands would take seconds one
// by one, so it has the whole file system synced where that can be done.
func (s *swap) sync() error {
	const fewEnough = 64
	for n := 1; n <= s.staged; n++ {
		file, err := s.root.OpenFile(path.Join(s.staging, strconv.Itoa(n)), os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		if s.staged > fewEnough && syncAll(file) == nil {
			return file.Close()
		}
		if err := fill(file, nil); err != nil {
			return err
		}
	}
	return nil
}

func (s *swap) commit() error {
	for done, next := range s.steps {
		if err := s.put(next.name, next.after); err != nil {
			for _, taken := range slices.Backward(s.steps[:done]) {
				err = errors.Join(err, s.put(taken.name, taken.before))
			}
			return err
		}
	}
	return nil
}

// put moves a staged file to a name or, with none, removes the name and the
// folders that this leaves empty.
func (s *swap) put(name, staged string) error {
	if staged != "" {
		if err := s.root.MkdirAll(path.Dir(name), 0o755); err != nil {
			return err
		}
		return s.root.Rename(staged, name)
	}
	err := s.root.Remove(name)
	for folder := path.Dir(name); err == nil && folder != "." && s.root.Remove(folder) == nil; {
		folder = path.Dir(folder)
	}
	return err
}

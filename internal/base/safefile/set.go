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

// File is one file of a set. Its Name is relative, with forward slashes. A file whose content starts with #! is made
// executable.
type File struct {
	Name    string
	Content []byte
}

// ReplaceSet replaces a set of files within a folder. The set's manifest, a file in that folder, lists the files that
// belong to the set. A listed file that is no longer in the set is removed, and a file that is not listed is never
// touched.
//
// All content is on disk before the first file is replaced. If replacing a file fails, the files before it are
// restored. If the process is killed during the renames, every file is whole and still in the manifest, and the next
// call repairs the set.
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
	tx := &transaction{root: root, staging: manifest + ".staging"}
	if err := tx.replace(manifest, files); err != nil {
		return fmt.Errorf("writing to %s: %w", folder, err)
	}
	return nil
}

// transaction is one replacement of a set. It writes the new files, and copies of the old ones, to a staging folder,
// and then renames them into place.
type transaction struct {
	root    *os.Root
	staging string
	staged  int // the number of files in the staging folder, which are named 1, 2 and so on
	steps   []step
}

// step replaces or removes one file. before and after name the old and the new content in the staging folder, and are
// empty where there is no file.
type step struct{ name, before, after string }

func (tx *transaction) replace(manifest string, files []File) error {
	names, stale, err := compareManifest(tx.root, manifest, files)
	if err != nil {
		return err
	}
	if err := errors.Join(tx.root.RemoveAll(tx.staging), tx.root.Mkdir(tx.staging, 0o755)); err != nil {
		return err
	}
	interimManifest := File{Name: manifest, Content: lines(slices.Concat(names, stale))}
	finalManifest := File{Name: manifest, Content: lines(names)}
	err = tx.stageAndCommit(interimManifest, files, stale, finalManifest)
	return errors.Join(err, tx.root.RemoveAll(tx.staging))
}

func (tx *transaction) stageAndCommit(interimManifest File, files []File, stale []string, finalManifest File) error {
	if err := tx.stageAll(interimManifest, files, stale, finalManifest); err != nil {
		return err
	}
	if err := tx.sync(); err != nil {
		return err
	}
	return tx.commit()
}

// compareManifest returns the names of a set's files, and the stale names that only its manifest still has. It returns
// an error if a file would overwrite something that the manifest does not list.
func compareManifest(root *os.Root, manifest string, files []File) (names, stale []string, err error) {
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
			return nil, nil, fmt.Errorf(
				"%s is there already, and esla did not write it; move it, or choose another folder", file.Name)
		}
	}
	return names, slices.Sorted(maps.Keys(owned)), nil
}

func lines(names []string) []byte { return []byte(strings.Join(names, "\n") + "\n") }

// stageAll prepares every step, in an order in which the manifest never misses a file of the set.
func (tx *transaction) stageAll(interimManifest File, files []File, stale []string, finalManifest File) error {
	for _, file := range slices.Concat([]File{interimManifest}, files) {
		if err := tx.stage(file, false); err != nil {
			return err
		}
	}
	for _, name := range stale {
		if err := tx.stage(File{Name: name}, true); err != nil {
			return err
		}
	}
	if len(stale) == 0 {
		return nil
	}
	staged, err := tx.write(finalManifest.Content)
	tx.steps = append(tx.steps, step{name: finalManifest.Name, after: staged})
	return err
}

// stage prepares the step for one file, with a copy of the old content for a rollback. A file that is already right
// needs no step, and so keeps its modification time.
func (tx *transaction) stage(file File, remove bool) error {
	old, err := tx.root.ReadFile(file.Name)
	exists := !errors.Is(err, fs.ErrNotExist)
	if exists && err != nil {
		return err
	}
	alreadyGone := remove && !exists
	unchanged := !remove && exists && bytes.Equal(old, file.Content)
	if alreadyGone || unchanged {
		return nil
	}
	next := step{name: file.Name}
	if exists {
		next.before, err = tx.write(old)
		if err != nil {
			return err
		}
	}
	if !remove {
		next.after, err = tx.write(file.Content)
		if err != nil {
			return err
		}
	}
	tx.steps = append(tx.steps, next)
	return nil
}

// write adds a file to the staging folder, and returns its name.
func (tx *transaction) write(content []byte) (string, error) {
	tx.staged++
	name := path.Join(tx.staging, strconv.Itoa(tx.staged))
	mode := fs.FileMode(0o644)
	if bytes.HasPrefix(content, []byte("#!")) {
		mode = 0o755
	}
	return name, tx.root.WriteFile(name, content, mode)
}

// sync waits until the staged files are on disk. Thousands of files would take seconds one by one, so it then syncs the
// whole file system, where that can be done.
func (tx *transaction) sync() error {
	const maxSingleSyncs = 64
	for n := 1; n <= tx.staged; n++ {
		file, err := tx.root.OpenFile(path.Join(tx.staging, strconv.Itoa(n)), os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		if tx.staged > maxSingleSyncs {
			if err := syncFileSystem(file); err == nil {
				return file.Close()
			}
		}
		if err := writeAndClose(file, nil); err != nil {
			return err
		}
	}
	return nil
}

// commit carries out the steps. If a step fails, it rolls back the steps before it.
func (tx *transaction) commit() error {
	for done, next := range tx.steps {
		if err := tx.put(next.name, next.after); err != nil {
			for _, taken := range slices.Backward(tx.steps[:done]) {
				err = errors.Join(err, tx.put(taken.name, taken.before))
			}
			return err
		}
	}
	return nil
}

// put moves a staged file to a name. If staged is empty, it removes the named file and any folders that this leaves
// empty.
func (tx *transaction) put(name, staged string) error {
	if staged != "" {
		if err := tx.root.MkdirAll(path.Dir(name), 0o755); err != nil {
			return err
		}
		return tx.root.Rename(staged, name)
	}
	if err := tx.root.Remove(name); err != nil {
		return err
	}
	tx.removeEmptyFolders(path.Dir(name))
	return nil
}

// removeEmptyFolders removes a folder and its parents, up to the first that is not empty.
func (tx *transaction) removeEmptyFolders(folder string) {
	for folder != "." {
		if err := tx.root.Remove(folder); err != nil {
			return
		}
		folder = path.Dir(folder)
	}
}

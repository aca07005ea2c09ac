package safefile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
)

// Change is a file that replacing a set would write or remove.
type Change struct {
	Name     string
	Old, New []byte
}

// CompareSet returns the changes that ReplaceSet would make, and makes none.
func CompareSet(folder, manifest string, files []File) (changes []Change, err error) {
	root, err := os.OpenRoot(folder)
	if errors.Is(err, fs.ErrNotExist) {
		for _, file := range files {
			changes = append(changes, Change{Name: file.Name, New: file.Content})
		}
		return changes, nil
	}
	if err != nil {
		return nil, err
	}
	defer root.Close()
	_, listed, err := compareManifest(root, manifest, nil)
	kept := map[string]bool{}
	for _, file := range files {
		kept[file.Name] = true
	}
	for _, name := range listed {
		if !kept[name] {
			files = append(slices.Clip(files), File{Name: name})
		}
	}
	for _, file := range files {
		old, readErr := root.ReadFile(file.Name)
		if readErr != nil && !errors.Is(readErr, fs.ErrNotExist) {
			err = cmp.Or(err, readErr)
		} else if !bytes.Equal(old, file.Content) {
			changes = append(changes, Change{Name: file.Name, Old: old, New: file.Content})
		}
	}
	return changes, err
}

// CheckSet returns the error that ReplaceSet would return if a file that is not part of the set is in the way.
func CheckSet(folder, manifest string, files []File) error {
	root, err := os.OpenRoot(folder)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	defer root.Close()
	if _, _, err := compareManifest(root, manifest, files); err != nil {
		return fmt.Errorf("writing to %s: %w", folder, err)
	}
	return nil
}

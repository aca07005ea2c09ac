package safefile

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
)

// Apply makes all of some changes, or none. A change's Name is a path. A change with no Old creates its file, and any
// other replaces a file that must still have its Old content. If one fails, the files before it are put back. If the
// process is killed, each file is whole, and has its old content or its new.
func Apply(changes []Change) error {
	for i, change := range changes {
		err := change.apply()
		if err == nil {
			continue
		}
		for _, made := range slices.Backward(changes[:i]) {
			err = errors.Join(err, made.undo())
		}
		return err
	}
	return nil
}

func (c Change) apply() error {
	if c.Old == nil {
		return Create(c.Name, c.New)
	}
	present, err := os.ReadFile(c.Name)
	if err != nil {
		return err
	}
	if !bytes.Equal(present, c.Old) {
		return fmt.Errorf("%s has changed since it was read: try again", c.Name)
	}
	return Replace(c.Name, c.New)
}

func (c Change) undo() error {
	if c.Old == nil {
		return os.Remove(c.Name)
	}
	return Replace(c.Name, c.Old)
}

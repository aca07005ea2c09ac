package store

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"example.com/esla/internal/base/safefile"
)

// Work is what an editor had not saved.
type Work struct {
	Content []byte    `json:"content"`
	At      time.Time `json:"at"`
	// Of is the digest of the file that it was a change to.
	Of string `json:"of"`
}

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// Stale reports whether the file has changed since the work was done on it.
func (w *Work) Stale(f *File) bool { return w.Of != digest(f.Content) }

// Recovery is one editor's hidden file of unsaved work, beside the document. The
// editor holds a lock on it, so another can tell the work of a live editor from
// that of a dead one.
type Recovery struct {
	path string
	lock *safefile.Lock
}

const recoverySuffix, idLength = ".unsaved", 8

// Recover gives this editor a recovery file: one that a dead editor left, with
// its work, or else a new one.
func (f *File) Recover() (*Recovery, *Work) {
	folder := filepath.Dir(f.Path)
	prefix := f.recoveryPrefix()
	entries, _ := os.ReadDir(folder) // if it cannot be listed, nothing can be recovered
	for _, entry := range entries {
		id, isOurs := strings.CutPrefix(entry.Name(), prefix)
		if !isOurs || !strings.HasSuffix(id, recoverySuffix) || len(id) != idLength+len(recoverySuffix) {
			continue
		}
		r := &Recovery{path: filepath.Join(folder, entry.Name())}
		if r.claim() != nil {
			continue
		}
		var work Work
		if text, err := os.ReadFile(r.path); err == nil && json.Unmarshal(text, &work) == nil {
			return r, &work
		}
		r.Release()
	}
	return f.NewRecovery(), nil
}

// NewRecovery names a recovery file, which is not written until there is work to keep.
func (f *File) NewRecovery() *Recovery {
	return &Recovery{path: filepath.Join(filepath.Dir(f.Path), f.recoveryPrefix()+rand.Text()[:idLength]+recoverySuffix)}
}

func (f *File) recoveryPrefix() string { return "." + filepath.Base(f.Path) + "-" }

func (r *Recovery) claim() (err error) {
	if r.lock == nil {
		r.lock, err = safefile.TryLock(r.path + ".lock")
	}
	return err
}

// Keep records unsaved work on a file. It runs at each keystroke, so it does not
// wait for the disk: it is proof against a killed process, not a power cut.
func (r *Recovery) Keep(f *File, content []byte) error {
	if err := r.claim(); err != nil {
		return err
	}
	text, err := json.Marshal(Work{content, time.Now(), digest(f.Content)})
	if err == nil {
		err = os.WriteFile(r.path+".new", text, 0o600)
	}
	if err != nil {
		return err
	}
	return os.Rename(r.path+".new", r.path)
}

// Discard removes the record, once its work is saved or given up.
func (r *Recovery) Discard() {
	if r.lock != nil {
		_ = os.Remove(r.path) // one that stays is only offered again
		r.Release()
	}
}

// Release leaves the record for the next editor.
func (r *Recovery) Release() {
	if r.lock != nil {
		r.lock.Release()
		r.lock = nil
	}
}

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

// Snapshot is the content of a recovery file: a version of the document that an editor had not saved.
type Snapshot struct {
	Content []byte    `json:"content"`
	At      time.Time `json:"at"`
	// BaseDigest is the digest of the saved file on which the changes were based.
	BaseDigest string `json:"of"`
}

func digest(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// Stale reports whether the file has changed since the snapshot was taken.
func (s *Snapshot) Stale(f *File) bool { return s.BaseDigest != digest(f.Content) }

// Recovery is one editor's recovery file, which is hidden beside the document. The editor holds a file lock on it, so
// that other editors can tell whether its owner is still running.
type Recovery struct {
	path string
	// lock is nil while this editor does not hold the file.
	lock *safefile.Lock
}

// A recovery file is named ".DOCUMENT-ID.unsaved", with a random ID.
const (
	recoverySuffix = ".unsaved"
	idLength       = 8
)

// Recover returns the recovery file for this editor. If an editor that is no longer running left one behind, Recover
// takes that file over and also returns its snapshot. Otherwise the file is new and the snapshot is nil.
func (f *File) Recover() (*Recovery, *Snapshot) {
	folder := filepath.Dir(f.Path)
	entries, _ := os.ReadDir(folder) // if the folder cannot be listed, nothing can be recovered
	for _, entry := range entries {
		if !f.isRecoveryName(entry.Name()) {
			continue
		}
		r := &Recovery{path: filepath.Join(folder, entry.Name())}
		if err := r.acquire(); err != nil {
			continue
		}
		if snapshot, err := r.read(); err == nil {
			return r, snapshot
		}
		r.Release()
	}
	return f.NewRecovery(), nil
}

// NewRecovery chooses a name for a new recovery file. The file is not created until the first Write.
func (f *File) NewRecovery() *Recovery {
	name := f.recoveryPrefix() + rand.Text()[:idLength] + recoverySuffix
	return &Recovery{path: filepath.Join(filepath.Dir(f.Path), name)}
}

func (f *File) recoveryPrefix() string { return "." + filepath.Base(f.Path) + "-" }

func (f *File) isRecoveryName(name string) bool {
	rest, hasPrefix := strings.CutPrefix(name, f.recoveryPrefix())
	id, hasSuffix := strings.CutSuffix(rest, recoverySuffix)
	return hasPrefix && hasSuffix && len(id) == idLength
}

// acquire takes the file lock, unless this editor already holds it.
func (r *Recovery) acquire() (err error) {
	if r.lock == nil {
		r.lock, err = safefile.TryLock(r.path + ".lock")
	}
	return err
}

func (r *Recovery) read() (*Snapshot, error) {
	encoded, err := os.ReadFile(r.path)
	if err != nil {
		return nil, err
	}
	var snapshot Snapshot
	if err := json.Unmarshal(encoded, &snapshot); err != nil {
		return nil, err
	}
	return &snapshot, nil
}

// Write stores a snapshot of a file's unsaved content. It runs on every keystroke, so it does not sync to disk: the
// snapshot survives a killed process, but not a power cut.
func (r *Recovery) Write(f *File, content []byte) error {
	if err := r.acquire(); err != nil {
		return err
	}
	encoded, err := json.Marshal(Snapshot{Content: content, At: time.Now(), BaseDigest: digest(f.Content)})
	if err != nil {
		return err
	}
	if err := os.WriteFile(r.path+".new", encoded, 0o600); err != nil {
		return err
	}
	return os.Rename(r.path+".new", r.path)
}

// Discard removes the recovery file, once its changes have been saved or abandoned.
func (r *Recovery) Discard() {
	if r.lock != nil {
		_ = os.Remove(r.path) // if the file stays, the next editor merely offers it again
		r.Release()
	}
}

// Release unlocks the recovery file, and leaves it for the next editor.
func (r *Recovery) Release() {
	if r.lock != nil {
		r.lock.Release()
		r.lock = nil
	}
}

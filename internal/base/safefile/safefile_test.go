package safefile

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/esla/internal/testkit"
)

func wantFiles(t *testing.T, folder string, want map[string]string) {
	t.Helper()
	got := map[string]string{}
	testkit.Check(t, fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			content, _ := os.ReadFile(filepath.Join(folder, name))
			got[name] = string(content)
		}
		return err
	}))
	if !maps.Equal(got, want) {
		t.Errorf("the folder has %q, want %q", got, want)
	}
}

var previous = map[string]string{".set": "a\nold/b\n", "a": "1", "old/b": "1", "notes": "mine"}

func newSet() []File {
	return []File{{Name: "a", Content: []byte("2")}, {Name: "new/c", Content: []byte("2")}}
}

func TestReplaceSetTouchesOnlyItsOwnFiles(t *testing.T) {
	folder := testkit.Folder(t, previous)
	testkit.Check(t, ReplaceSet(folder, ".set", newSet()))
	wantFiles(t, folder, map[string]string{".set": "a\nnew/c\n", "a": "2", "new/c": "2", "notes": "mine"})
	if _, err := os.Stat(filepath.Join(folder, "old")); err == nil {
		t.Error("the emptied folder is still there")
	}
}

func TestReplaceSetThatFailsChangesNothing(t *testing.T) {
	for cause, last := range map[string]string{
		"esla did not write it": "notes",
		"not a directory":       "notes/d",
		"escapes":               "../outside",
		// new/c is a file by the time that this is renamed into place.
		"new/c": "new/c/d",
	} {
		folder := testkit.Folder(t, previous)
		err := ReplaceSet(folder, ".set", append(newSet(), File{Name: last}))
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %q", last, err, cause)
		}
		wantFiles(t, folder, previous)
	}
}

func TestReplaceKeepsModeAndLink(t *testing.T) {
	folder := testkit.Folder(t, map[string]string{"real": "1"})
	target := filepath.Join(folder, "real")
	link := filepath.Join(folder, "link")
	testkit.Check(t, os.Chmod(target, 0o640))
	if err := os.Symlink("real", link); err != nil {
		t.Skip("this system has no symbolic links")
	}
	testkit.Check(t, Replace(link, []byte("2")))
	wantFiles(t, folder, map[string]string{"real": "2"})
	if info, err := os.Stat(link); err != nil || info.Mode().Perm() != 0o640 {
		t.Errorf("the mode is %v, %v", info.Mode(), err)
	}
}

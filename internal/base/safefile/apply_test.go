package safefile_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/esla/internal/base/safefile"
	"example.com/esla/internal/testkit"
)

func TestApplyPutsFilesBackIfOneHasChangedMeanwhile(t *testing.T) {
	folder := testkit.Folder(t, map[string]string{"a": "old", "b": "edited"})
	err := safefile.Apply([]safefile.Change{
		{Name: filepath.Join(folder, "created"), New: []byte("new")},
		{Name: filepath.Join(folder, "a"), Old: []byte("old"), New: []byte("new")},
		{Name: filepath.Join(folder, "b"), Old: []byte("old"), New: []byte("new")},
	})
	if err == nil || !strings.Contains(err.Error(), "has changed since it was read") {
		t.Errorf("the error is %v", err)
	}
	entries, err := os.ReadDir(folder)
	testkit.Check(t, err)
	var contents []string
	for _, entry := range entries {
		content, err := os.ReadFile(filepath.Join(folder, entry.Name()))
		testkit.Check(t, err)
		contents = append(contents, string(content))
	}
	if got := strings.Join(contents, " "); got != "old edited" {
		t.Errorf("the files have %q", got)
	}
}

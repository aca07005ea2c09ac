package codegen

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"example.com/esla/internal/base/safefile"
	"example.com/esla/templates"
)

// CopyTemplates writes the built-in templates of some targets, or of all, into a
// folder, and lists the files. It overwrites nothing.
func CopyTemplates(folder string, names []string) (written []string, err error) {
	known := map[string]*target{}
	all, _ := readTargets(known, templates.Files, folder, 0)
	if names == nil {
		names = all
	}
	var files []source
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		if known[name] == nil {
			return nil, unknownTarget(name, all)
		}
		for _, within := range slices.Sorted(maps.Keys(known[name].files)) {
			file := known[name].files[within]
			if _, err := os.Lstat(file.origin); err == nil {
				return nil, fmt.Errorf("%s is there already, so nothing was written", file.origin)
			}
			files = append(files, file)
		}
	}
	for _, file := range files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(file.origin), 0o755), safefile.Create(file.origin, []byte(file.text))); err != nil {
			return written, err
		}
		written = append(written, file.origin)
	}
	return written, nil
}

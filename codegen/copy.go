package codegen

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"example.com/esla/internal/base/safefile"
)

// CopyTemplates writes the built-in templates of the named targets into a folder, and returns the paths that
// it wrote. With nil names, it copies every target. If any of the files already exists, it writes nothing.
func CopyTemplates(folder string, names []string) (written []string, err error) {
	known := builtInTargets(folder) // so each file's origin is its destination
	if names == nil {
		names = slices.Collect(maps.Keys(known))
	}
	var files []sourceFile
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		t := known[name]
		if t == nil {
			return nil, unknownTargetError(name, known)
		}
		for _, within := range slices.Sorted(maps.Keys(t.files)) {
			file := t.files[within]
			if _, err := os.Lstat(file.origin); err == nil {
				return nil, fmt.Errorf("%s is there already, so nothing was written", file.origin)
			}
			files = append(files, file)
		}
	}
	for _, file := range files {
		if err := os.MkdirAll(filepath.Dir(file.origin), 0o755); err != nil {
			return written, err
		}
		if err := safefile.Create(file.origin, []byte(file.text)); err != nil {
			return written, err
		}
		written = append(written, file.origin)
	}
	return written, nil
}

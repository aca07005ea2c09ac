// Package samples holds the sample sites that are built into the program.
package samples

import (
	"embed"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"example.com/esla/internal/base/safefile"
)

// FourFirms has the folder four-firms, which the demo runs.
//
//go:embed four-firms
var FourFirms embed.FS

//go:embed starter
var starter embed.FS

// Start writes the starter site into a folder, unless one of its files is there.
func Start(folder string) error {
	files, _ := fs.Glob(starter, "starter/*") // the pattern is valid
	target := func(file string) string { return filepath.Join(folder, path.Base(file)) }
	for _, file := range files {
		if _, err := os.Lstat(target(file)); err == nil {
			return fmt.Errorf("%s is there already, so nothing was written", target(file))
		}
	}
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	for _, file := range files {
		content, _ := starter.ReadFile(file) // it was just listed
		if err := safefile.Create(target(file), content); err != nil {
			return err
		}
	}
	return nil
}

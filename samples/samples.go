// Package samples holds the sample sites that are built into the program: the site that esla demo runs, and the
// starter site that esla init writes.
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

// FourFirms contains the folder four-firms, the site that the demo runs.
//
//go:embed four-firms
var FourFirms embed.FS

//go:embed starter
var starter embed.FS

// Start writes the starter site into a folder, which it creates if necessary. If any of the site's files already
// exists, Start writes nothing and returns an error.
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
		content, _ := starter.ReadFile(file) // the file is embedded, and was just listed
		if err := safefile.Create(target(file), content); err != nil {
			return err
		}
	}
	return nil
}

package validator

import (
	"os"
	"path/filepath"
	"strings"

	"example.com/esla/internal/base/safefile"
	"example.com/esla/internal/base/spelling"
)

var missingFile = &rule{
	name:     "missing-file",
	severity: Error,
	check:    checkFiles,
	finds:    "A contract that the layout names and that cannot be opened, or half a site that a search turns up.",
}

func checkFiles(a *audit) {
	checkHalfSite(a)
	if a.Layout == nil {
		return
	}
	unused := map[string][]string{} // each folder's unplacedFiles
	for _, placement := range a.Layout.Placements {
		for _, file := range placement.Contracts {
			err := a.Unread[file.Value]
			if err == nil {
				continue
			}
			folder, name := filepath.Split(file.Value)
			if _, listed := unused[folder]; !listed {
				unused[folder] = a.unplacedFiles(folder)
			}
			fix := "correct the path, which is relative to the layout, or delete the line"
			if meant, ok := spelling.Nearest(name, unused[folder]); ok && meant != name {
				fix = "if you meant " + meant + ", write that; or else " + fix
			}
			finding := a.report(file.At, "the contract %s cannot be read: %v", file.Value, safefile.Cause(err))
			finding.Fix = fix
		}
	}
}

// isHalfSite reports whether a search found a farm.xml or a layout.xml without the other.
func (a *audit) isHalfSite() bool {
	if !a.Files.Searched || a.Files.Farm != "" {
		return false
	}
	name := strings.ToLower(filepath.Base(a.Files.Others[0]))
	return a.Farm != nil && name == "farm.xml" || a.Layout != nil && name == "layout.xml"
}

func checkHalfSite(a *audit) {
	const fix = "a site is a folder with both farm.xml and layout.xml, in lower case"
	switch {
	case !a.isHalfSite():
	case a.Farm != nil:
		finding := a.report(a.Farm.At, "this farm has no layout beside it, so no contract was checked against it")
		finding.Fix = fix
	default:
		finding := a.report(a.Layout.At, "this layout has no farm beside it, so its contracts were not added up")
		finding.Fix = fix
	}
}

// unplacedFiles returns some of the files in a folder that the layout does not name, as candidates for a mistyped
// name.
func (a *audit) unplacedFiles(folder string) []string {
	const maxCandidates = 200
	entries, _ := os.ReadDir(filepath.Clean(folder)) // a folder that is missing too has no candidates
	var names []string
	for _, entry := range entries {
		if len(names) < maxCandidates && a.Layout.Dispatchers(folder+entry.Name()) == nil {
			names = append(names, entry.Name())
		}
	}
	return names
}

package validator

import (
	"os"
	"path/filepath"
	"strings"

	"example.com/esla/internal/base/safefile"
	"example.com/esla/internal/base/spelling"
)

var missingFile = &rule{
	name: "missing-file", severity: Error, check: checkFiles,
	finds: "A contract that the layout names and that cannot be opened, or half a site that a search turns up.",
}

func checkFiles(a *audit) {
	checkHalfSite(a)
	if a.Layout == nil {
		return
	}
	unused := map[string][]string{}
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
			a.report(file.At, "the contract %s cannot be read: %v", file.Value, safefile.Cause(err)).Fix = fix
		}
	}
}

// halfSite reports whether a search found only one of a site's two documents.
func (a *audit) halfSite() bool {
	if !a.Files.Searched || a.Files.Farm != "" {
		return false
	}
	name := strings.ToLower(filepath.Base(a.Files.Others[0]))
	return a.Farm != nil && name == "farm.xml" || a.Layout != nil && name == "layout.xml"
}

func checkHalfSite(a *audit) {
	const fix = "a site is a folder with both farm.xml and layout.xml, in lower case"
	switch {
	case !a.halfSite():
	case a.Farm != nil:
		a.report(a.Farm.At, "this farm has no layout beside it, so no contract was held against it").Fix = fix
	default:
		a.report(a.Layout.At, "this layout has no farm beside it, so its contracts were not added up").Fix = fix
	}
}

// unplacedFiles lists some of the files in a folder that the layout does not
// name, as candidates for a mistyped one.
func (a *audit) unplacedFiles(folder string) []string {
	const most = 200
	entries, _ := os.ReadDir(filepath.Clean(folder)) // a folder that is missing too has no candidates
	var names []string
	for _, entry := range entries {
		if len(names) < most && a.Layout.Dispatchers(folder+entry.Name()) == nil {
			names = append(names, entry.Name())
		}
	}
	return names
}

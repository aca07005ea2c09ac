package codegen

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"example.com/esla/codegen/internal/funcs"
	"example.com/esla/codegen/internal/view"
	"example.com/esla/internal/base/safefile"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/xmltree"
	"example.com/esla/templates"
)

// The files of a target that make no output.
const (
	clausesFile = "clauses.part"
	valuesFile  = "values.yaml"
)

// scopeFolders are the folders of a target whose templates each make several files.
var scopeFolders = []string{"dispatcher", "contract", "service"}

// target is a folder of templates.
type target struct {
	name string
	// files has each file by its path within the target.
	files  map[string]source
	set    *template.Template
	values view.Values
}

// source is a file of a target. Its origin is how errors name it.
type source struct {
	origin, text string
	// layer is 0 for a built-in file and 1 for a user's.
	layer int
}

func (t *target) mentions(word string) bool {
	for _, file := range t.files {
		if strings.Contains(file.text, word) {
			return true
		}
	}
	return false
}

func (t *target) manifest() string { return ".esla-" + t.name }

var targetName = regexp.MustCompile(`^\w[\w.-]*$`)

// readTargets adds the targets in a folder to those known, file by file.
func readTargets(known map[string]*target, folder fs.FS, origin string, layer int) (names []string, err error) {
	var visit fs.WalkDirFunc
	visit = func(file string, entry fs.DirEntry, err error) error {
		name, within, inTarget := strings.Cut(file, "/")
		shown := filepath.Join(origin, filepath.FromSlash(file))
		if err != nil {
			return fmt.Errorf("%s: %w", shown, safefile.Cause(err))
		}
		if info, err := fs.Stat(folder, file); err == nil && info.IsDir() && !entry.IsDir() && !inTarget { // a link to a target
			return fs.WalkDir(folder, file, visit)
		}
		switch extension := path.Ext(file); {
		case file != "." && strings.HasPrefix(entry.Name(), ".") && entry.IsDir():
			return fs.SkipDir
		case entry.IsDir() || strings.HasPrefix(entry.Name(), ".") || extension != ".tmpl" && extension != ".part" && within != valuesFile:
			return nil
		case !inTarget || !targetName.MatchString(name):
			return fmt.Errorf("%s is in no target: put it in a folder named for one, in letters, digits and hyphens", shown)
		case path.Dir(within) != "." && !slices.Contains(scopeFolders, path.Dir(within)) && extension == ".tmpl":
			return fmt.Errorf("%s is in a folder that means nothing: put it at the top of its target, or in %s", shown, spelling.Join(scopeFolders, "or"))
		}
		data, err := fs.ReadFile(folder, file)
		if known[name] == nil {
			known[name] = &target{name: name, files: map[string]source{}}
		}
		text, _ := xmltree.Decode(data) // whatever a Windows editor made of it
		known[name].files[within] = source{shown, text, layer}
		names = append(names, name)
		return err
	}
	err = fs.WalkDir(folder, ".", visit)
	return slices.Compact(names), err
}

func (r Request) loadTargets() (targets []*target, err error) {
	known := map[string]*target{}
	names := []string{Enforcer}
	_, _ = readTargets(known, templates.Files, "built-in", 0) // a test reads them all
	builtIn := map[string]source{}
	for name, t := range known {
		builtIn[name] = t.files[valuesFile]
	}
	if r.Templates != "" {
		names, err = readTargets(known, os.DirFS(r.Templates), r.Templates, 1)
		if err != nil {
			return nil, err
		}
		if names == nil {
			return nil, fmt.Errorf("%s has no templates: esla templates copy makes some to start from", r.Templates)
		}
	}
	if r.Targets != nil {
		names = slices.Compact(slices.Sorted(slices.Values(r.Targets)))
	}
	given, err := r.givenValues(known)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		t := known[name]
		if t == nil {
			return nil, unknownTarget(name, slices.Sorted(maps.Keys(known)))
		}
		t.values, err = readValues(builtIn[name], t.files[valuesFile])
		if err != nil {
			return nil, err
		}
		merge(t.values, given)
		if err := t.parse(); err != nil {
			return nil, t.explain(err)
		}
		targets = append(targets, t)
	}
	return targets, nil
}

func unknownTarget(name string, known []string) error {
	return fmt.Errorf("there is no target %q: use %s", name, spelling.Join(known, "or"))
}

// parse takes the user's files last, so that their definitions win.
func (t *target) parse() error {
	t.set = template.New(t.name).Option("missingkey=error").Funcs(funcs.All()).Funcs(template.FuncMap{presentFunc: present})
	names := slices.Sorted(maps.Keys(t.files))
	slices.SortStableFunc(names, func(a, b string) int { return t.files[a].layer - t.files[b].layer })
	for _, name := range names {
		if name != valuesFile {
			if _, err := t.set.New(name).Parse(t.files[name].text); err != nil {
				return err
			}
		}
	}
	return t.guard()
}

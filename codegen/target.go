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

// These files of a target produce no output.
const (
	clausesFile = "clauses.part"
	valuesFile  = "values.yaml"
)

// scopeFolders lists the subfolders of a target in which a template runs once for each dispatcher, contract
// or service. A template at the top of a target runs once.
var scopeFolders = []string{"dispatcher", "contract", "service"}

// target is a folder of templates that generate the files of one program.
type target struct {
	name string
	// files holds each file by its path within the target.
	files map[string]sourceFile
	// set and values are nil until the target has been selected and parsed.
	set    *template.Template
	values view.Values
}

// sourceFile is a template or a file of values.
type sourceFile struct {
	// origin is the path by which errors name the file.
	origin string
	text   string
	// custom is true for a file from Request.Templates, and false for a built-in file.
	custom bool
}

// mentions reports whether any of the target's files contains some text.
func (t *target) mentions(text string) bool {
	for _, file := range t.files {
		if strings.Contains(file.text, text) {
			return true
		}
	}
	return false
}

// manifest returns the name of the file, in the output folder, that lists what the target wrote there.
func (t *target) manifest() string { return ".esla-" + t.name }

// loadTargets returns the requested targets, parsed and with their values.
func (r Request) loadTargets() ([]*target, error) {
	known := builtInTargets("built-in")
	// A custom values.yaml replaces the built-in file in the target, but only overrides the values that it sets.
	defaultValues := map[string]sourceFile{}
	for name, t := range known {
		defaultValues[name] = t.files[valuesFile]
	}
	names := []string{Enforcer}
	if r.Templates != "" {
		reader := targetReader{folder: os.DirFS(r.Templates), origin: r.Templates, custom: true, targets: known}
		if err := reader.read(); err != nil {
			return nil, err
		}
		if reader.names == nil {
			return nil, fmt.Errorf("%s has no templates: esla templates copy makes some to start from", r.Templates)
		}
		names = reader.names
	}
	if r.Targets != nil {
		names = slices.Compact(slices.Sorted(slices.Values(r.Targets)))
	}
	overrides, err := r.overrideValues(known)
	if err != nil {
		return nil, err
	}
	var targets []*target
	for _, name := range names {
		t := known[name]
		if t == nil {
			return nil, unknownTargetError(name, known)
		}
		t.values, err = readValues(defaultValues[name], t.files[valuesFile])
		if err != nil {
			return nil, err
		}
		mergeValues(t.values, overrides)
		if err := t.parse(); err != nil {
			return nil, t.rewordError(err)
		}
		targets = append(targets, t)
	}
	return targets, nil
}

func unknownTargetError(name string, known map[string]*target) error {
	names := slices.Sorted(maps.Keys(known))
	return fmt.Errorf("there is no target %q: use %s", name, spelling.Join(names, "or"))
}

// parse parses and checks the target's templates. Custom files are parsed last, so that their definitions
// override the built-in ones.
func (t *target) parse() error {
	t.set = template.New(t.name).Option("missingkey=error")
	t.set.Funcs(funcs.All()).Funcs(template.FuncMap{presentFunc: requirePresent})
	names := slices.Sorted(maps.Keys(t.files))
	for _, custom := range []bool{false, true} {
		for _, name := range names {
			file := t.files[name]
			if name == valuesFile || file.custom != custom {
				continue
			}
			if _, err := t.set.New(name).Parse(file.text); err != nil {
				return err
			}
		}
	}
	t.addPresenceChecks()
	if err := t.checkDefinitions(); err != nil {
		return err
	}
	return t.checkOverrides()
}

// builtInTargets returns the built-in targets by name. Their files' origins are paths under origin.
func builtInTargets(origin string) map[string]*target {
	reader := targetReader{folder: templates.Files, origin: origin, targets: map[string]*target{}}
	_ = reader.read() // the files are embedded, and a test reads them all
	return reader.targets
}

// targetReader reads a folder that has a subfolder for each target.
type targetReader struct {
	folder fs.FS
	// origin is the path by which errors name the folder.
	origin string
	custom bool
	// targets receives the files. A file replaces any file that its target already has at the same path.
	targets map[string]*target
	// names lists the targets that have a file in the folder.
	names []string
}

func (r *targetReader) read() error { return fs.WalkDir(r.folder, ".", r.visit) }

var validTargetName = regexp.MustCompile(`^\w[\w.-]*$`)

// visit is the fs.WalkDirFunc of read. It skips hidden files, and files that are not part of a target.
func (r *targetReader) visit(file string, entry fs.DirEntry, err error) error {
	origin := filepath.Join(r.origin, filepath.FromSlash(file))
	if err != nil {
		return fmt.Errorf("%s: %w", origin, safefile.Cause(err))
	}
	name, within, inTarget := strings.Cut(file, "/")
	if !inTarget && r.isLinkToFolder(file, entry) {
		return fs.WalkDir(r.folder, file, r.visit)
	}
	hidden := file != "." && strings.HasPrefix(entry.Name(), ".")
	if hidden && entry.IsDir() {
		return fs.SkipDir
	}
	isTemplate := path.Ext(file) == ".tmpl"
	isSource := isTemplate || path.Ext(file) == ".part" || within == valuesFile
	if hidden || entry.IsDir() || !isSource {
		return nil
	}
	if !inTarget || !validTargetName.MatchString(name) {
		return fmt.Errorf("%s is in no target: put it in a folder named for one, in letters, digits and hyphens",
			origin)
	}
	subfolder := path.Dir(within)
	if isTemplate && subfolder != "." && !slices.Contains(scopeFolders, subfolder) {
		return fmt.Errorf("%s is in a folder that means nothing: put it at the top of its target, or in %s",
			origin, spelling.Join(scopeFolders, "or"))
	}
	data, err := fs.ReadFile(r.folder, file)
	if err != nil {
		return err
	}
	text, _ := xmltree.Decode(data) // a Windows editor may have saved the file in another encoding
	r.add(name, within, sourceFile{origin: origin, text: text, custom: r.custom})
	return nil
}

// isLinkToFolder reports whether an entry is a symbolic link to a folder, which fs.WalkDir does not follow.
func (r *targetReader) isLinkToFolder(file string, entry fs.DirEntry) bool {
	info, err := fs.Stat(r.folder, file)
	return err == nil && info.IsDir() && !entry.IsDir()
}

func (r *targetReader) add(name, within string, file sourceFile) {
	if r.targets[name] == nil {
		r.targets[name] = &target{name: name, files: map[string]sourceFile{}}
	}
	r.targets[name].files[within] = file
	if !slices.Contains(r.names, name) {
		r.names = append(r.names, name)
	}
}

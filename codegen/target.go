package codegen

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"text/template"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/parallel"
	"example.com/esla/internal/safefile"
	"example.com/esla/internal/spelling"
	"example.com/esla/templates"
)

// Enforcer is the target whose files the bundled enforcer reads.
const Enforcer = "enforcer"

// target is a folder of templates.
type target struct {
	set                    *template.Template
	perFarm, perDispatcher []string
}

func loadTarget(name string) (*target, error) {
	known, _ := fs.Glob(templates.Files, "*") // the pattern is valid
	if !slices.Contains(known, name) {
		return nil, fmt.Errorf("there is no target %q: use %s", name, spelling.Join(known, "or"))
	}
	t := &target{set: template.New(name).Option("missingkey=error").Funcs(template.FuncMap{"json": toJSON})}
	return t, fs.WalkDir(templates.Files, name, func(file string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		switch {
		case path.Ext(file) != ".tmpl":
		case path.Dir(file) == name:
			t.perFarm = append(t.perFarm, file)
		default:
			t.perDispatcher = append(t.perDispatcher, file)
		}
		text, err := fs.ReadFile(templates.Files, file)
		if err == nil {
			_, err = t.set.New(file).Parse(string(text))
		}
		return err
	})
}

// toJSON is how a user's text stays text.
func toJSON(value any) (string, error) {
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return strings.TrimSuffix(out.String(), "\n"), err
}

// view is what a template sees. Dispatcher and Admission are nil for a file of
// the whole farm.
type view struct {
	*config.Deployment
	Dispatcher *config.Dispatcher
	Admission  *config.Admission
}

func (t *target) render(plan *config.Deployment) ([]safefile.File, error) {
	type job struct {
		template, folder string
		view             view
	}
	var jobs []job
	for _, name := range t.perFarm {
		jobs = append(jobs, job{name, "", view{Deployment: plan}})
	}
	for i := range plan.Dispatchers {
		dispatcher := &plan.Dispatchers[i]
		for _, name := range t.perDispatcher {
			jobs = append(jobs, job{name, config.DispatcherFolder(dispatcher.Name), view{plan, dispatcher, &plan.Admissions[i]}})
		}
	}
	files, errs := parallel.Map(jobs, func(j job) (safefile.File, error) {
		var content bytes.Buffer
		err := t.set.ExecuteTemplate(&content, j.template, j.view)
		return safefile.File{Name: path.Join(j.folder, strings.TrimSuffix(path.Base(j.template), ".tmpl")), Content: content.Bytes()}, err
	})
	return files, errors.Join(errs...)
}

package codegen

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"example.com/esla/codegen/internal/coverage"
	"example.com/esla/codegen/internal/view"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/parallel"
	"example.com/esla/internal/base/safefile"
	"example.com/esla/model"
)

// job is a valid site, laid out once for all targets.
type job struct {
	farm *view.Farm
	// plan is made only for a target that wants it.
	plan func() *config.Deployment
}

func newJob(site *model.Site, at time.Time) *job {
	return &job{view.Of(site, at, statedAgreement), sync.OnceValue(func() *config.Deployment { return Plan(site, at) })}
}

// placedScope is what the templates of one folder of output see.
type placedScope struct {
	*view.Scope
	folder string
}

// scopes lists what the templates in one of scopeFolders, or "" for the top, are run for.
func (j *job) scopes(base view.Scope, level string) (all []placedScope) {
	add := func(folder string, sources []view.Source, expires *view.Instant) *view.Scope {
		s := base
		s.Sources = sources
		s.Expires = expires
		all = append(all, placedScope{&s, folder})
		return &s
	}
	switch level {
	case "":
		add("", view.Sources(j.farm.Contracts), j.farm.Expires)
	case "dispatcher":
		for i, d := range j.farm.Dispatchers {
			s := add(config.DispatcherFolder(d.Name), view.Sources(d.Contracts), d.Expires)
			s.Dispatcher = d
			if base.Enforcer != nil {
				s.Enforcer = &view.Enforcer{
					Manager: base.Enforcer.Manager, Reports: base.Enforcer.Reports, Dispatcher: &j.plan().Dispatchers[i], Admission: &j.plan().Admissions[i],
				}
			}
		}
	case "contract":
		for _, c := range j.farm.Contracts {
			add("contracts/"+c.ID, []view.Source{c.Source}, c.Expires).Contract = c
		}
	case "service":
		for _, c := range j.farm.Contracts {
			for _, service := range c.Services {
				s := add("services/"+service.ID, []view.Source{c.Source}, service.Expires)
				s.Contract = c
				s.Service = service
			}
		}
	}
	return all
}

// begin judges a site by the target's table, and gives what all its templates see.
func (t *target) begin(j *job) (TargetOutcome, view.Scope, error) {
	result := TargetOutcome{Name: t.name, Files: []string{}}
	base := view.Scope{Farm: j.farm, Values: t.values}
	if t.mentions(".Enforcer") {
		base.Enforcer = &view.Enforcer{Manager: &j.plan().Manager, Reports: &j.plan().Reports}
	}
	var text strings.Builder
	if _, has := t.files[clausesFile]; has {
		if err := t.set.ExecuteTemplate(&text, clausesFile, &base); err != nil {
			return result, base, t.explain(err)
		}
	}
	table, err := coverage.Parse(text.String())
	if err != nil {
		return result, base, fmt.Errorf("%s: %w", t.files[clausesFile].origin, err)
	}
	result.Clauses = clausesOf(table.Judge(j.farm))
	for _, gap := range result.gaps() {
		base.Gaps = append(base.Gaps, strings.TrimSuffix(gap.Name+": "+gap.Note, ": "))
	}
	result.Static = t.mentions(".Expires") || t.mentions(".InForce") || t.mentions(".Part.")
	if result.Static && j.farm.Expires != nil {
		result.Expires = j.farm.Expires.UTC()
	}
	return result, base, nil
}

func (t *target) render(j *job) (TargetOutcome, []safefile.File, error) {
	result, base, err := t.begin(j)
	if err != nil {
		return result, nil, err
	}
	type task struct {
		template string
		placedScope
	}
	var tasks []task
	for _, name := range slices.Sorted(maps.Keys(t.files)) {
		if path.Ext(name) == ".tmpl" {
			for _, scope := range j.scopes(base, strings.TrimSuffix(path.Dir(name), ".")) {
				tasks = append(tasks, task{name, scope})
			}
		}
	}
	files, errs := parallel.Map(tasks, func(task task) (safefile.File, error) {
		var content bytes.Buffer
		var err error
		if t.files[task.template].text != "" {
			err = t.set.ExecuteTemplate(&content, task.template, task.Scope)
		}
		return safefile.File{Name: path.Join(task.folder, strings.TrimSuffix(path.Base(task.template), ".tmpl")), Content: content.Bytes()}, err
	})
	if err := cmp.Or(errs...); err != nil {
		return result, nil, t.explain(err)
	}
	files = slices.DeleteFunc(files, func(f safefile.File) bool { return len(bytes.TrimSpace(f.Content)) == 0 })
	for _, file := range files {
		result.Files = append(result.Files, file.Name)
	}
	return result, files, nil
}

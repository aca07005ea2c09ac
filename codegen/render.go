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

// siteData holds what templates can see of a valid site. It is computed once, and shared by all the targets.
type siteData struct {
	farm *view.Farm
	// plan returns the enforcer's configuration. It is computed only if a target uses it.
	plan func() *config.Deployment
}

func newSiteData(site *model.Site, at time.Time) *siteData {
	return &siteData{
		farm: view.Of(site, at, statedAgreement),
		plan: sync.OnceValue(func() *config.Deployment { return Plan(site, at) }),
	}
}

// outputScope is the data for one run of a template, with the output folder in which the result goes.
type outputScope struct {
	*view.Scope
	folder string
}

// scopes returns a scope for each run of a template that is in scopeFolder, which is one of scopeFolders or
// "" for the top of a target. Each scope starts as a copy of base.
func (d *siteData) scopes(base view.Scope, scopeFolder string) []outputScope {
	var all []outputScope
	add := func(folder string, sources []view.Source, expires *view.Instant) *view.Scope {
		scope := base
		scope.Sources = sources
		scope.Expires = expires
		all = append(all, outputScope{Scope: &scope, folder: folder})
		return &scope
	}
	switch scopeFolder {
	case "":
		add("", view.Sources(d.farm.Contracts), d.farm.Expires)
	case "dispatcher":
		for i, dispatcher := range d.farm.Dispatchers {
			folder := config.DispatcherFolder(dispatcher.Name)
			scope := add(folder, view.Sources(dispatcher.Contracts), dispatcher.Expires)
			scope.Dispatcher = dispatcher
			if base.Enforcer != nil {
				enforcer := *base.Enforcer
				enforcer.Dispatcher = &d.plan().Dispatchers[i]
				enforcer.Admission = &d.plan().Admissions[i]
				scope.Enforcer = &enforcer
			}
		}
	case "contract":
		for _, contract := range d.farm.Contracts {
			scope := add("contracts/"+contract.ID, []view.Source{contract.Source}, contract.Expires)
			scope.Contract = contract
		}
	case "service":
		for _, contract := range d.farm.Contracts {
			for _, service := range contract.Services {
				scope := add("services/"+service.ID, []view.Source{contract.Source}, service.Expires)
				scope.Contract = contract
				scope.Service = service
			}
		}
	}
	return all
}

// prepare returns the target's outcome without its files, and the part of the scope that all the target's
// templates have in common.
func (t *target) prepare(data *siteData) (TargetOutcome, view.Scope, error) {
	base := view.Scope{Farm: data.farm, Values: t.values}
	if t.mentions(".Enforcer") {
		plan := data.plan()
		base.Enforcer = &view.Enforcer{Manager: &plan.Manager, Reports: &plan.Reports, Billing: &plan.Billing}
	}
	table, err := t.clauseTable(&base)
	if err != nil {
		return TargetOutcome{}, view.Scope{}, err
	}
	result := TargetOutcome{Name: t.name, Files: []string{}, Clauses: clausesOf(table.Judge(data.farm))}
	for _, clause := range result.Clauses {
		if clause.Verdict == coverage.Cannot {
			base.Gaps = append(base.Gaps, strings.TrimSuffix(clause.Name+": "+clause.Note, ": "))
		}
	}
	// A target is static if it uses data that depends on which levels are in force.
	result.Static = t.mentions(".Expires") || t.mentions(".InForce") || t.mentions(".Part.")
	if result.Static && data.farm.Expires != nil {
		result.Expires = data.farm.Expires.UTC()
	}
	return result, base, nil
}

// clauseTable runs the target's clauses.part as a template, and parses the result. A target that has no
// such file has an empty table.
func (t *target) clauseTable(scope *view.Scope) (coverage.Table, error) {
	file, exists := t.files[clausesFile]
	if !exists {
		return nil, nil
	}
	var text strings.Builder
	if err := t.set.ExecuteTemplate(&text, clausesFile, scope); err != nil {
		return nil, t.rewordError(err)
	}
	table, err := coverage.Parse(text.String())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.origin, err)
	}
	if t.name != Enforcer || !file.custom {
		return table, nil
	}
	// The enforcer does the same with a clause whether or not a copy of its table has heard of that clause.
	builtIn, err := coverage.Parse(builtInTargets("built-in")[Enforcer].files[clausesFile].text)
	return append(table, builtIn...), err
}

// renderTask is one run of one template, which produces one file.
type renderTask struct {
	template string
	scope    outputScope
}

// render runs all the target's templates, and returns its outcome and its files. A file that comes out
// blank is left out.
func (t *target) render(data *siteData) (TargetOutcome, []safefile.File, error) {
	result, base, err := t.prepare(data)
	if err != nil {
		return TargetOutcome{}, nil, err
	}
	var tasks []renderTask
	for _, name := range slices.Sorted(maps.Keys(t.files)) {
		if path.Ext(name) != ".tmpl" {
			continue
		}
		scopeFolder := strings.TrimSuffix(path.Dir(name), ".")
		for _, scope := range data.scopes(base, scopeFolder) {
			tasks = append(tasks, renderTask{template: name, scope: scope})
		}
	}
	files, errs := parallel.Map(tasks, t.renderFile)
	if err := cmp.Or(errs...); err != nil {
		return TargetOutcome{}, nil, t.rewordError(err)
	}
	files = slices.DeleteFunc(files, func(f safefile.File) bool { return len(bytes.TrimSpace(f.Content)) == 0 })
	for _, file := range files {
		result.Files = append(result.Files, file.Name)
	}
	return result, files, nil
}

func (t *target) renderFile(task renderTask) (safefile.File, error) {
	name := strings.TrimSuffix(path.Base(task.template), ".tmpl")
	file := safefile.File{Name: path.Join(task.scope.folder, name)}
	if t.files[task.template].text == "" { // an empty custom file turns a built-in template off
		return file, nil
	}
	var content bytes.Buffer
	if err := t.set.ExecuteTemplate(&content, task.template, task.scope.Scope); err != nil {
		return safefile.File{}, err
	}
	file.Content = content.Bytes()
	return file, nil
}

package tui

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"example.com/esla/model"
	"example.com/esla/schema"
)

// lookup lists the site's contracts, dispatchers or pools, or one contract's services, for a field that refers to
// them. It implements draft.Options.Lookup.
func (e *editor) lookup(referent schema.Referent, contract string) (names []string) {
	if e.Site == "" {
		return nil
	}
	folder := filepath.Dir(e.File)
	if referent == schema.AContract {
		return e.contractFiles(folder)
	}
	files := model.Files{Farm: model.SiteFiles(e.Site).Farm}
	if referent == schema.AService {
		files.Others = []string{model.ContractFile(folder, contract)}
	}
	site, err := e.cache.Load(files)
	if err != nil || site.Farm == nil {
		return nil
	}
	switch referent {
	case schema.AService:
		for _, service := range site.Services() {
			names = append(names, service.Name.Value)
		}
	case schema.ADispatcher:
		for _, dispatcher := range site.Farm.Dispatchers {
			names = append(names, dispatcher.Address.Value)
		}
	case schema.APool:
		for _, pool := range site.Farm.Pools {
			names = append(names, pool.Name.Value)
		}
	}
	return names
}

// contractFiles lists the XML files in a folder and its immediate subfolders, except those named like a farm, a layout
// or another of the site's own documents. It caches the list for the rest of the session.
func (e *editor) contractFiles(folder string) []string {
	if e.contracts == nil {
		top, _ := fs.Glob(os.DirFS(folder), "[^.]*.xml") // the patterns are valid
		nested, _ := fs.Glob(os.DirFS(folder), "[^.]*/[^.]*.xml")
		isOtherKind := func(name string) bool { return kindByName(name) != schema.Contract }
		e.contracts = slices.DeleteFunc(append(top, nested...), isOtherKind)
	}
	return e.contracts
}

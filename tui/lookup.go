package tui

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"example.com/esla/model"
	"example.com/esla/schema"
)

// lookup lists the things in the site that a value may name.
func (e *editor) lookup(of schema.Referent, contract string) (names []string) {
	if e.Site == "" {
		return nil
	}
	folder := filepath.Dir(e.File)
	files := model.Files{Farm: model.SiteFiles(e.Site).Farm}
	switch of {
	case schema.AContract:
		return e.contractFiles(folder)
	case schema.AService:
		files.Others = []string{model.ContractFile(folder, contract)}
	}
	site, err := e.cache.Load(files)
	if err != nil || site.Farm == nil {
		return nil
	}
	for _, service := range site.Services() {
		names = append(names, service.Name.Value)
	}
	for _, dispatcher := range site.Farm.Dispatchers {
		if of == schema.ADispatcher {
			names = append(names, dispatcher.Address.Value)
		}
	}
	for _, pool := range site.Farm.Pools {
		if of == schema.APool {
			names = append(names, pool.Name.Value)
		}
	}
	return names
}

// contractFiles lists, once, the documents in a folder and one level below it
// that are not the site's own.
func (e *editor) contractFiles(folder string) []string {
	if e.contracts == nil {
		top, _ := fs.Glob(os.DirFS(folder), "[^.]*.xml") // the patterns are valid
		below, _ := fs.Glob(os.DirFS(folder), "[^.]*/[^.]*.xml")
		e.contracts = slices.DeleteFunc(append(top, below...), func(name string) bool { return kindByName(name) != schema.Contract })
	}
	return e.contracts
}

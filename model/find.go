package model

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Find returns the sites and lone documents that some command-line paths name.
//
// A folder with a farm.xml or a layout.xml is a site. Any other is searched for
// sites and for lone documents. A file is a lone document, except that a
// layout.xml beside a farm.xml stands for its site.
//
// A farm or a layout, if given, takes the place of each site's own, and the
// files among the paths are then contracts to add to each site. With no site
// among the paths, the farm and layout make a site by themselves.
func Find(paths []string, farm, layout string) ([]Files, error) {
	f := finder{farm: clean(farm), layout: clean(layout), seen: map[string]bool{}}
	for _, file := range []string{farm, layout} {
		if isFolder(file) {
			return nil, fmt.Errorf("%s is a folder, where a farm or a layout is a file", file)
		}
	}
	if len(paths) == 0 && layout == "" {
		paths = []string{"."}
		if farm != "" && !exists(SiteFiles(".").Layout) {
			paths[0] = filepath.Dir(farm)
		}
	}
	for _, path := range paths {
		if err := f.add(filepath.Clean(path)); err != nil {
			return nil, err
		}
	}
	if farm == "" && layout == "" {
		return append(f.sites, f.lone...), nil
	}
	if len(f.sites) == 0 {
		f.sites = []Files{{Farm: cmp.Or(f.farm, SiteFiles(filepath.Dir(f.layout)).Farm), Layout: f.layout}}
	}
	for i := range f.sites {
		for _, file := range f.lone {
			f.sites[i].Others = append(f.sites[i].Others, file.Others...)
			f.sites[i].Searched = f.sites[i].Searched || file.Searched
		}
	}
	return f.sites, nil
}

// clean is filepath.Clean, except that it leaves an empty path empty.
func clean(path string) string {
	if path == "" {
		return ""
	}
	return filepath.Clean(path)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// IsSite reports whether a folder has a farm or a layout.
func IsSite(folder string) bool {
	files := SiteFiles(folder)
	return exists(files.Farm) || exists(files.Layout)
}

// RequireSite returns an error if a folder is not a site.
func RequireSite(folder string) error {
	if IsSite(folder) {
		return nil
	}
	return fmt.Errorf("%s is not a site: a site is a folder with farm.xml and layout.xml, as esla init makes", folder)
}

// SiteOf returns the site that a document belongs to: the nearest enclosing folder that is a site, or else the current
// folder if that is a site.
func SiteOf(file string) (folder string, found bool) {
	for folder = filepath.Dir(file); !IsSite(folder); folder = filepath.Join(folder, "..") {
		if full := absolute(folder); full == filepath.Dir(full) {
			return ".", IsSite(".")
		}
	}
	return folder, true
}

// finder collects the sites and lone documents under some paths, each only once.
type finder struct {
	// farm and layout, if set, replace each site's own.
	farm, layout string
	sites, lone  []Files
	seen         map[string]bool
}

func (f *finder) add(path string) error {
	info, err := os.Stat(path)
	if err != nil {
		return err
	}
	folder := filepath.Dir(path)
	site := SiteFiles(folder)
	switch {
	case info.IsDir() && IsSite(path):
		f.addSite(path)
	case info.IsDir():
		return f.search(path)
	case path == site.Layout && f.layout == "" && (f.farm != "" || exists(site.Farm)):
		f.addSite(folder)
	default:
		f.addLone(path, false)
	}
	return nil
}

func (f *finder) addLone(path string, searched bool) {
	if f.seen[path] {
		return
	}
	f.seen[path] = true
	f.lone = append(f.lone, Files{Others: []string{path}, Searched: searched})
}

func (f *finder) addSite(folder string) {
	if f.seen[folder] {
		return
	}
	f.seen[folder] = true
	site := SiteFiles(folder)
	f.sites = append(f.sites, Files{Farm: cmp.Or(f.farm, site.Farm), Layout: cmp.Or(f.layout, site.Layout)})
}

// search adds the sites and XML files under a folder. It skips hidden folders. It does not look inside a site, because
// a file that the site's layout does not name is a draft.
func (f *finder) search(root string) error {
	found := false
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return fmt.Errorf("in %s: %w", root, err)
		}
		path := filepath.Join(root, name)
		site := SiteFiles(path)
		hidden := name != "." && strings.HasPrefix(filepath.Base(name), ".")
		switch {
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && !entry.Type().IsRegular() && exists(site.Farm) && exists(site.Layout):
			found = true
			f.addSite(path)
			if entry.IsDir() { // it may be a link to a folder instead
				return fs.SkipDir
			}
		case !hidden && !entry.IsDir() && strings.EqualFold(filepath.Ext(name), ".xml"):
			found = true
			f.addLone(path, true)
		}
		return nil
	})
	if err == nil && !found {
		return fmt.Errorf("the folder %s has no farm.xml, no layout.xml and no other document to check", root)
	}
	return err
}

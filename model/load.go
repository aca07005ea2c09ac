package model

import (
	"cmp"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"example.com/esla/internal/base/parallel"
	"example.com/esla/schema"
)

// Files names the documents of a site. The contracts that the layout names are
// loaded too.
type Files struct {
	Farm, Layout string
	// House is the house model. If it is empty, the house.xml beside the layout or
	// the farm is used, if there is one.
	House string
	// Workload is only for a simulation.
	Workload string
	// Others are contracts to count beside those of the layout. With no farm,
	// the one file here may be a document of any kind.
	Others []string
	// Searched says that Others turned up in a search of a folder, so that XML in
	// some other format is passed over.
	Searched bool

	drafts map[string][]byte // by absolute path
}

// SiteFiles names the documents of the site in a folder.
func SiteFiles(folder string) Files {
	return Files{Farm: filepath.Join(folder, "farm.xml"), Layout: filepath.Join(folder, "layout.xml")}
}

// With gives the same files, with one of them read as some content, whatever is
// on disk.
func (f Files) With(file string, content []byte) Files {
	drafts := map[string][]byte{}
	maps.Copy(drafts, f.drafts)
	drafts[absolute(file)], f.drafts = content, drafts
	return f
}

func (f Files) draft(file string) (content []byte, is bool) {
	if f.drafts != nil {
		content, is = f.drafts[absolute(file)]
	}
	return content, is
}

// HouseName is what a site calls its house model.
const HouseName = "house.xml"

// HouseFile gives the house model that applies, or "" if none does.
func (f Files) HouseFile() string {
	if f.House != "" || f.Farm == "" {
		return f.House
	}
	beside := filepath.Join(filepath.Dir(cmp.Or(f.Layout, f.Farm)), HouseName)
	if _, drafted := f.draft(beside); drafted || exists(beside) {
		return beside
	}
	return ""
}

// Load reads a site. Faults in the documents are part of the Site; the error is
// for one of the given files that cannot be opened.
func Load(files Files) (*Site, error) { return (*Cache)(nil).Load(files) }

// LoadSite reads the site in a folder.
func LoadSite(folder string) (*Site, error) {
	if err := RequireSite(folder); err != nil {
		return nil, err
	}
	return Load(SiteFiles(folder))
}

// Load is the function Load, except that it reads only the files that have changed.
func (c *Cache) Load(files Files) (*Site, error) {
	files.House = files.HouseFile()
	l := loader{&Site{Files: files, Unread: map[string]error{}, piped: map[string][]byte{}}, c}
	for _, given := range []struct {
		file  string
		model *schema.Model
	}{{files.Farm, schema.Farm}, {files.Layout, schema.Layout}, {files.House, schema.House}, {files.Workload, schema.Workload}} {
		if err := l.loadGiven(given.file, given.model); err != nil {
			return nil, err
		}
	}
	if l.Layout != nil {
		l.loadPlaced()
	}
	return l.Site, l.loadOthers()
}

func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		return full
	}
	return path
}

// loader fills a site.
type loader struct {
	*Site
	cache *Cache
}

func (l loader) loadOthers() error {
	if len(l.Files.Others) == 0 {
		return nil
	}
	var model *schema.Model
	if l.Files.Farm != "" {
		model = schema.Contract
	}
	loaded := map[string]bool{}
	for _, file := range l.Documents {
		loaded[absolute(file)] = true
	}
	for _, file := range l.Files.Others {
		if key := absolute(file); !loaded[key] {
			loaded[key] = true
			if err := l.loadGiven(file, model); err != nil {
				return err
			}
		}
	}
	return nil
}

func (l loader) loadGiven(file string, model *schema.Model) error {
	if file == "" {
		return nil
	}
	doc, err := l.read(file, model)
	if errors.Is(err, errNotPlain) {
		l.piped[file], err = schema.ReadFile(file)
		doc = decode(file, l.piped[file], model, l.house)
	}
	if err == nil && (!doc.foreign || !l.Files.Searched) {
		l.add(doc)
	}
	return err
}

func (l loader) loadPlaced() {
	var files []string
	listed := map[string]bool{}
	for _, placement := range l.Layout.Placements {
		for _, file := range placement.Contracts {
			if !listed[file.Value] {
				files = append(files, file.Value)
				listed[file.Value] = true
			}
		}
	}
	docs, errs := parallel.Map(files, func(file string) (*document, error) { return l.read(file, schema.Contract) })
	l.Contracts = slices.Grow(l.Contracts, len(docs))
	for i, doc := range docs {
		if errs[i] != nil {
			l.Unread[files[i]] = errs[i]
		} else {
			l.add(doc)
		}
	}
}

// errNotPlain keeps a layout from naming a pipe or a device, which might never end.
var errNotPlain = errors.New("it is not a plain file")

func (l loader) read(file string, model *schema.Model) (*document, error) {
	if content, drafted := l.Files.draft(file); drafted {
		return decode(file, content, model, l.house), nil
	}
	info, err := os.Stat(file)
	if err == nil && !info.Mode().IsRegular() {
		return nil, errNotPlain
	}
	if doc := l.cache.get(file, reading{info, model, l.house}); doc != nil {
		return doc, nil
	}
	data, err := schema.ReadFile(file)
	if err != nil {
		return nil, err
	}
	doc := decode(file, data, model, l.house)
	l.cache.put(file, reading{info, model, l.house}, doc)
	return doc, nil
}

// Content gives one of the site's documents as it is written. Sources are not
// kept in memory, so it reads the file again.
func (s *Site) Content(file string) ([]byte, error) {
	if content, drafted := s.Files.draft(file); drafted {
		return content, nil
	}
	if content, piped := s.piped[file]; piped {
		return content, nil
	}
	return schema.ReadFile(file)
}

// Lines gives the lines of one of the site's documents, as positions count
// them, or nothing if it can no longer be read.
func (s *Site) Lines(file string) []string {
	content, _ := s.Content(file)
	return schema.Lines(content)
}

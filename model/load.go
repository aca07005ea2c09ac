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
	// House is the house model's file. If it is empty, any house.xml beside the layout or the farm is used.
	House string
	// Workload is only for a simulation.
	Workload string
	// Others are contracts to count beside those of the layout. With no farm, Others has one file, which may be a
	// document of any kind.
	Others []string
	// Searched says that Others were found by searching a folder, so XML in some other format is skipped.
	Searched bool

	drafts map[string][]byte // by absolute path
}

// SiteFiles returns the names of the farm and the layout of the site in a folder.
func SiteFiles(folder string) Files {
	return Files{Farm: filepath.Join(folder, "farm.xml"), Layout: filepath.Join(folder, "layout.xml")}
}

// With returns a copy of f in which one file is read as the given content, whatever is on disk.
func (f Files) With(file string, content []byte) Files {
	drafts := map[string][]byte{}
	maps.Copy(drafts, f.drafts)
	drafts[absolute(file)] = content
	f.drafts = drafts
	return f
}

// draft returns the content that With has set for a file.
func (f Files) draft(file string) (content []byte, ok bool) {
	if f.drafts == nil {
		return nil, false
	}
	content, ok = f.drafts[absolute(file)]
	return content, ok
}

// HouseName is the file name of a site's house model.
const HouseName = "house.xml"

// HouseFile returns the file of the house model that applies, or "" if none does.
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

// Load reads a site. Faults in the documents are recorded in the Site. The error is for a file named in files that
// cannot be opened.
func Load(files Files) (*Site, error) { return (*Cache)(nil).Load(files) }

// LoadSite reads the site in a folder.
func LoadSite(folder string) (*Site, error) {
	if err := RequireSite(folder); err != nil {
		return nil, err
	}
	return Load(SiteFiles(folder))
}

// Load is like the function Load, but reads only the files that have changed since the last call.
func (c *Cache) Load(files Files) (*Site, error) {
	files.House = files.HouseFile()
	site := &Site{Files: files, Unread: map[string]error{}, piped: map[string][]byte{}}
	l := loader{Site: site, cache: c}
	for _, given := range []struct {
		file  string
		model *schema.Model
	}{
		{file: files.Farm, model: schema.Farm},
		{file: files.Layout, model: schema.Layout},
		{file: files.House, model: schema.House},
		{file: files.Workload, model: schema.Workload},
	} {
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

// loader reads documents into a Site, through a cache that may be nil.
type loader struct {
	*Site
	cache *Cache
}

// loadOthers loads those of Files.Others that are not loaded yet.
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
		key := absolute(file)
		if loaded[key] {
			continue
		}
		loaded[key] = true
		if err := l.loadGiven(file, model); err != nil {
			return err
		}
	}
	return nil
}

// loadGiven loads a file that the caller named. Unlike a file that a layout names, it may be a pipe.
func (l loader) loadGiven(file string, model *schema.Model) error {
	if file == "" {
		return nil
	}
	doc, err := l.read(file, model)
	if errors.Is(err, errNotPlain) {
		l.piped[file], err = schema.ReadFile(file)
		doc = decode(file, l.piped[file], model, l.house)
	}
	if err != nil {
		return err
	}
	if !doc.foreign || !l.Files.Searched {
		l.add(doc)
	}
	return nil
}

// loadPlaced loads the contracts that the layout names, in parallel.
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

// read decodes a regular file or its draft, or takes the document from the cache.
func (l loader) read(file string, model *schema.Model) (*document, error) {
	if content, drafted := l.Files.draft(file); drafted {
		return decode(file, content, model, l.house), nil
	}
	info, err := os.Stat(file)
	if err == nil && !info.Mode().IsRegular() {
		return nil, errNotPlain
	}
	version := fileVersion{info: info, model: model, house: l.house}
	if doc := l.cache.get(file, version); doc != nil {
		return doc, nil
	}
	data, err := schema.ReadFile(file)
	if err != nil {
		return nil, err
	}
	doc := decode(file, data, model, l.house)
	l.cache.put(file, version, doc)
	return doc, nil
}

// Content returns one of the site's documents as it is written. Sources are not kept in memory, so it reads the file
// again.
func (s *Site) Content(file string) ([]byte, error) {
	if content, drafted := s.Files.draft(file); drafted {
		return content, nil
	}
	if content, piped := s.piped[file]; piped {
		return content, nil
	}
	return schema.ReadFile(file)
}

// Lines returns the lines of one of the site's documents, as positions count them. It returns no text if the file can
// no longer be read.
func (s *Site) Lines(file string) []string {
	content, _ := s.Content(file)
	return schema.Lines(content)
}

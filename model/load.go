package model

import (
	"errors"
	"os"
	"path/filepath"
	"slices"

	"example.com/esla/internal/parallel"
	"example.com/esla/schema"
)

// Files names the documents of a site. The contracts that the layout names are
// loaded too.
type Files struct {
	Farm, Layout string
	// Others are contracts to count beside those of the layout. With no farm,
	// the one file here may be a document of any kind.
	Others []string
	// Searched says that Others turned up in a search of a folder, so that XML in
	// some other format is passed over.
	Searched bool
}

// SiteFiles names the documents of the site in a folder.
func SiteFiles(folder string) Files {
	return Files{Farm: filepath.Join(folder, "farm.xml"), Layout: filepath.Join(folder, "layout.xml")}
}

// Load reads a site. Faults in the documents are part of the Site; the error is
// for one of the given files that cannot be opened.
func Load(files Files) (*Site, error) {
	site := &Site{Files: files, Unread: map[string]error{}, piped: map[string][]byte{}}
	var othersModel *schema.Model
	if files.Farm != "" {
		othersModel = schema.Contract
		if err := site.loadGiven(files.Farm, schema.Farm); err != nil {
			return nil, err
		}
	}
	if files.Layout != "" {
		if err := site.loadGiven(files.Layout, schema.Layout); err != nil {
			return nil, err
		}
	}
	if site.Layout != nil {
		site.loadPlaced()
	}
	if len(files.Others) == 0 {
		return site, nil
	}
	loaded := map[string]bool{}
	for _, file := range site.Documents {
		loaded[absolute(file)] = true
	}
	for _, file := range files.Others {
		if key := absolute(file); !loaded[key] {
			loaded[key] = true
			if err := site.loadGiven(file, othersModel); err != nil {
				return nil, err
			}
		}
	}
	return site, nil
}

func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		return full
	}
	return path
}

// document is one file as a site keeps it, which is without its XML.
type document struct {
	file     string
	farm     *Farm
	layout   *Layout
	contract *Contract
	faults   []schema.Fault
	silences []schema.Silence
	foreign  bool
}

func decode(file string, data []byte, model *schema.Model) document {
	read := schema.Read(file, data, model)
	doc := document{file: file, faults: read.Faults, silences: read.Silences, foreign: read.Foreign}
	switch {
	case read.Root == nil:
	case read.Model == schema.Farm:
		doc.farm = decodeFarm(read.Root)
	case read.Model == schema.Layout:
		doc.layout = decodeLayout(read.Root)
	default:
		doc.contract = decodeContract(read.Root)
	}
	return doc
}

func (s *Site) add(doc document) {
	s.Documents = append(s.Documents, doc.file)
	s.Faults = append(s.Faults, doc.faults...)
	s.Silences = append(s.Silences, doc.silences...)
	switch {
	case doc.farm != nil:
		s.Farm = doc.farm
	case doc.layout != nil:
		s.Layout = doc.layout
	case doc.contract != nil:
		s.Contracts = append(s.Contracts, doc.contract)
	}
}

func (s *Site) loadGiven(file string, model *schema.Model) error {
	data, err := schema.ReadFile(file)
	if err != nil {
		return err
	}
	if requireRegular(file) != nil {
		s.piped[file] = data
	}
	if doc := decode(file, data, model); !doc.foreign || !s.Files.Searched {
		s.add(doc)
	}
	return nil
}

func (s *Site) loadPlaced() {
	var files []string
	listed := map[string]bool{}
	for _, placement := range s.Layout.Placements {
		for _, file := range placement.Contracts {
			if !listed[file.Value] {
				files, listed[file.Value] = append(files, file.Value), true
			}
		}
	}
	docs, errs := parallel.Map(files, func(file string) (document, error) {
		if err := requireRegular(file); err != nil {
			return document{}, err
		}
		data, err := schema.ReadFile(file)
		return decode(file, data, schema.Contract), err
	})
	s.Contracts = slices.Grow(s.Contracts, len(docs))
	for i, doc := range docs {
		if errs[i] != nil {
			s.Unread[files[i]] = errs[i]
		} else {
			s.add(doc)
		}
	}
}

// requireRegular keeps a layout from naming a pipe or a device, which might
// never end.
func requireRegular(file string) error {
	info, err := os.Stat(file)
	if err == nil && !info.Mode().IsRegular() {
		return errors.New("it is not a plain file")
	}
	return err
}

// Lines gives the lines of one of the site's documents, as positions count
// them. Sources are not kept in memory, so it reads the file again, and gives
// nothing if that fails.
func (s *Site) Lines(file string) []string {
	data, ok := s.piped[file]
	if !ok {
		data, _ = schema.ReadFile(file)
	}
	return schema.Lines(data)
}

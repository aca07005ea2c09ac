// Package model holds contracts, farms, layouts and workloads as typed values, and loads a site from its files.
//
// A document with faults still yields a model, without the parts that could not be read, so that one run of the
// validator finds every other problem too.
package model

import (
	"cmp"
	"iter"
	"path/filepath"

	"example.com/esla/internal/house"
	"example.com/esla/schema"
)

// Site is a set of documents that are checked together: usually a farm, a layout and the contracts that the layout
// places. A Site loaded from a lone document has only that document.
type Site struct {
	Files Files
	// Farm and Layout are nil if absent, or too faulty to read.
	Farm      *Farm
	Layout    *Layout
	Contracts []*Contract
	// Grades holds the house model's grades, as the services of a contract with no term. It is nil if there is no house
	// model.
	Grades *Contract
	// Workload is nil unless Files names a workload.
	Workload *Workload

	// Documents lists the files that were read.
	Documents []string
	// Unread has the error for each file that the layout names but that could not be opened.
	Unread   map[string]error
	Faults   []schema.Fault
	Silences []schema.Silence
	// Breaches are the places where a contract departs from the house model, or the house model contradicts itself.
	Breaches []schema.Fault

	house *house.Model
	// piped has the content of files such as pipes, which cannot be read a second time.
	piped map[string][]byte
}

// Name returns the site's name in reports: its folder if it uses that folder's layout.xml, and otherwise its main file.
func (s *Site) Name() string {
	if folder := filepath.Dir(s.Files.Layout); s.Files.Layout == SiteFiles(folder).Layout {
		return folder
	}
	return cmp.Or(append([]string{s.Files.Layout, s.Files.Farm}, s.Files.Others...)...)
}

// Contract returns the contract in a file, however the path is written, or nil.
func (s *Site) Contract(file string) *Contract {
	for _, contract := range s.Contracts {
		if SameFile(contract.File, file) {
			return contract
		}
	}
	return nil
}

// SameFile reports whether two paths are the same once they are made absolute.
func SameFile(a, b string) bool {
	return filepath.Base(a) == filepath.Base(b) && absolute(a) == absolute(b)
}

// Services yields every service of every contract.
func (s *Site) Services() iter.Seq2[*Contract, *Service] {
	return func(yield func(*Contract, *Service) bool) {
		for _, contract := range s.Contracts {
			for i := range contract.Services {
				if !yield(contract, &contract.Services[i]) {
					return
				}
			}
		}
	}
}

// Dispatchers returns the addresses of the dispatchers that carry a contract. A draft that the layout does not place is
// carried by the farm's dispatcher, if there is only one.
func (s *Site) Dispatchers(contract *Contract) []string {
	placed := s.Layout.Dispatchers(contract.File)
	if placed == nil && s.Farm != nil && len(s.Farm.Dispatchers) == 1 {
		return []string{s.Farm.Dispatchers[0].Address.Value}
	}
	return placed
}

// Pool returns the pool that serves a service: the pool that a route picks, or else the farm's only pool. It returns
// nil if there is no such pool.
func (s *Site) Pool(contract *Contract, service *Service) *Pool {
	if s.Farm == nil {
		return nil
	}
	if name, routed := s.Layout.RoutedPool(contract.File, service.Name.Value); routed {
		return s.Farm.Pool(name)
	}
	if len(s.Farm.Pools) == 1 {
		return &s.Farm.Pools[0]
	}
	return nil
}

// Certificate returns the certificate with which the dispatchers terminate a service's TLS, or nil.
func (s *Site) Certificate(contract *Contract, service *Service) *Certificate {
	if s.Layout == nil || !service.TLS {
		return nil
	}
	ofService := s.Layout.certificates[routeKey{file: contract.File, service: service.Name.Value}]
	ofContract := s.Layout.certificates[routeKey{file: contract.File}]
	return cmp.Or(ofService, ofContract)
}

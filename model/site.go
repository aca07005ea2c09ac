package model

import (
	"cmp"
	"iter"
	"path/filepath"

	"example.com/esla/internal/house"
	"example.com/esla/schema"
)

// Site is documents that are checked together. One loaded from a lone document
// has only that.
type Site struct {
	Files Files
	// Farm and Layout are nil if absent, or too faulty to read.
	Farm      *Farm
	Layout    *Layout
	Contracts []*Contract
	// Grades has the house model's grades as the services of a contract with no
	// term. It is nil if there is no house model.
	Grades *Contract
	// Workload is nil unless Files names one.
	Workload *Workload

	// Documents lists the files that were read.
	Documents []string
	// Unread has the reason for each file that the layout names and that could
	// not be opened.
	Unread   map[string]error
	Faults   []schema.Fault
	Silences []schema.Silence
	// Breaches are where a contract departs from the house model, or that from itself.
	Breaches []schema.Fault

	house *house.Model
	piped map[string][]byte
}

// Name is how reports call the site: by its folder, if it is that folder's own.
func (s *Site) Name() string {
	if folder := filepath.Dir(s.Files.Layout); s.Files.Layout == SiteFiles(folder).Layout {
		return folder
	}
	return cmp.Or(append([]string{s.Files.Layout, s.Files.Farm}, s.Files.Others...)...)
}

// Contract finds the contract in a file, however its path is written, or gives nil.
func (s *Site) Contract(file string) *Contract {
	for _, contract := range s.Contracts {
		if SameFile(contract.File, file) {
			return contract
		}
	}
	return nil
}

// SameFile reports whether two paths are spellings of one.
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

// Dispatchers gives the addresses of the dispatchers that carry a contract: those
// that the layout names or, for a draft, the farm's only one.
func (s *Site) Dispatchers(contract *Contract) []string {
	placed := s.Layout.Dispatchers(contract.File)
	if placed == nil && s.Farm != nil && len(s.Farm.Dispatchers) == 1 {
		return []string{s.Farm.Dispatchers[0].Address.Value}
	}
	return placed
}

// Pool gives the pool that serves a service: the one that a route picks, or
// else the farm's only one. It gives nil if there is no such pool.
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

// Certificate gives the certificate that ends a service's TLS, or nil.
func (s *Site) Certificate(contract *Contract, service *Service) *Certificate {
	if s.Layout == nil || !service.TLS {
		return nil
	}
	return cmp.Or(s.Layout.certificates[routeKey{contract.File, service.Name.Value}], s.Layout.certificates[routeKey{contract.File, ""}])
}

package view

import (
	"encoding/hex"
	"path/filepath"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/identifier"
	"example.com/esla/internal/base/parallel"
	"example.com/esla/model"
)

// AgreementFunc returns a service's terms in the enforcer's format, from which its objectives are derived.
type AgreementFunc func(*model.Site, *model.Contract, *model.Service) *config.Agreement

// Of returns the view of a valid site at an instant. Contracts that have ended by then are left out.
func Of(site *model.Site, at time.Time, agreementOf AgreementFunc) *Farm {
	farm := &Farm{
		Bandwidth:                  site.Farm.Bandwidth.Value,
		Storage:                    site.Farm.Storage.Pointer(),
		ClientTimeout:              site.Farm.ClientTimeout,
		IdleTimeout:                site.Farm.IdleTimeout,
		MinimumConnectionBandwidth: site.Farm.MinimumConnectionBandwidth,
		RetryAfter:                 site.Farm.RetryAfter,
	}
	for i := range site.Farm.Pools {
		farm.Pools = append(farm.Pools, poolOf(&site.Farm.Pools[i]))
	}
	ended := func(c *model.Contract) bool { return c.Term.Ended(at) }
	live := slices.DeleteFunc(slices.Clone(site.Contracts), ended)
	farm.Contracts, _ = parallel.Map(live, func(c *model.Contract) (*Contract, error) {
		return contractOf(site, c, at, agreementOf), nil
	})
	for _, contract := range farm.Contracts {
		farm.Expires = earlier(farm.Expires, contract.Expires)
	}
	farm.Dispatchers = dispatchersOf(site.Farm, farm.Contracts)
	return farm
}

func poolOf(p *model.Pool) *Pool {
	pool := &Pool{Name: p.Name.Value, Throughput: p.Throughput.Pointer()}
	for _, server := range p.Servers {
		pool.Servers = append(pool.Servers, Server{
			Address:     server.Address.Value.String(),
			Concurrency: server.Concurrency,
			Standby:     server.Standby,
		})
	}
	return pool
}

func contractOf(site *model.Site, c *model.Contract, at time.Time, agreementOf AgreementFunc) *Contract {
	file, err := filepath.Rel(filepath.Dir(site.Files.Layout), c.File)
	if err != nil {
		file = c.File
	}
	contract := &Contract{
		Source:   Source{Name: c.Name.Value, File: filepath.ToSlash(file), Digest: hex.EncodeToString(c.Digest[:])},
		ID:       identifier.Of(c.Name.Value),
		Customer: c.Party(model.Customer).Organization,
		Term:     c.Term,
		Running:  c.Term.Covers(at),
	}
	contract.addTerms(c, site.Farm)
	for i := range c.Services {
		s := &c.Services[i]
		service := serviceOf(site, c, s, at)
		service.addTerms(c, s)
		service.addObjectives(agreementOf(site, c, s), site.Farm.InBits)
		contract.Services = append(contract.Services, service)
		contract.Expires = earlier(contract.Expires, service.Expires)
	}
	return contract
}

// earlier returns the earlier of two instants, where nil means never.
func earlier(a, b *Instant) *Instant {
	if a == nil || b != nil && b.Before(a.Time) {
		return b
	}
	return a
}

// Sources returns the Source of each contract.
func Sources(contracts []*Contract) []Source {
	sources := make([]Source, len(contracts))
	for i, contract := range contracts {
		sources[i] = contract.Source
	}
	return sources
}

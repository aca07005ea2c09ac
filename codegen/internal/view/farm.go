package view

import (
	"encoding/hex"
	"path/filepath"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/parallel"
	"example.com/esla/model"
)

// AgreementFunc returns a service's terms in the enforcer's format, from which its objectives are derived.
type AgreementFunc func(*model.Site, *model.Contract, *model.Service) *config.Agreement

// Of lays out a valid site at an instant.
func Of(site *model.Site, at time.Time, agreementOf AgreementFunc) *Farm {
	farm := &Farm{
		Bandwidth: site.Farm.Bandwidth.Value, Storage: site.Farm.Storage.Pointer(),
		RetryAfter: site.Farm.RetryAfter, MinimumConnectionBandwidth: site.Farm.MinimumConnectionBandwidth, ClientTimeout: site.Farm.ClientTimeout, IdleTimeout: site.Farm.IdleTimeout,
	}
	for _, pool := range site.Farm.Pools {
		viewed := &Pool{Name: pool.Name.Value, Throughput: pool.Throughput.Pointer()}
		for _, server := range pool.Servers {
			viewed.Servers = append(viewed.Servers, Server{server.Address.Value.String(), server.Concurrency, server.Standby})
		}
		farm.Pools = append(farm.Pools, viewed)
	}
	live := slices.DeleteFunc(slices.Clone(site.Contracts), func(c *model.Contract) bool { return c.Term.Ended(at) })
	farm.Contracts, _ = parallel.Map(live, func(c *model.Contract) (*Contract, error) { return contractOf(site, c, at, agreementOf), nil })
	for _, contract := range farm.Contracts {
		farm.Expires = earlier(farm.Expires, contract.Expires)
	}
	farm.Dispatchers = dispatchersOf(site.Farm, farm.Contracts)
	return farm
}

func contractOf(site *model.Site, c *model.Contract, at time.Time, agreementOf AgreementFunc) *Contract {
	file, err := filepath.Rel(filepath.Dir(site.Files.Layout), c.File)
	if err != nil {
		file = c.File
	}
	contract := &Contract{
		Source: Source{c.Name.Value, filepath.ToSlash(file), hex.EncodeToString(c.Digest[:])},
		ID:     identify(c.Name.Value), Term: c.Term, Running: c.Term.Covers(at),
	}
	contract.Customer = c.Party(model.Customer).Organization
	for i := range c.Services {
		service := serviceOf(site, c, &c.Services[i], agreementOf(site, c, &c.Services[i]), at)
		contract.Services = append(contract.Services, service)
		contract.Expires = earlier(contract.Expires, service.Expires)
	}
	return contract
}

func earlier(a, b *Instant) *Instant {
	if a == nil || b != nil && b.Before(a.Time) {
		return b
	}
	return a
}

// Sources names some contracts.
func Sources(contracts []*Contract) []Source {
	sources := make([]Source, len(contracts))
	for i, contract := range contracts {
		sources[i] = contract.Source
	}
	return sources
}

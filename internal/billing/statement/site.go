package statement

import (
	"errors"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
	"example.com/esla/validator"
)

// siteCapacity checks proposals against the capacity of the site as it is now.
type siteCapacity struct {
	site   *model.Site
	limits []*validator.Limit
	// from is the time from which a proposal must fit.
	from time.Time
	// err, if not nil, says why the site cannot be used. It does not fail the statement: proposals quote it.
	err error
}

func loadSiteCapacity(folder string, from time.Time) *siteCapacity {
	if folder == "" {
		return &siteCapacity{err: errors.New("name the site with --site")}
	}
	site, err := model.LoadSite(folder)
	if err != nil {
		return &siteCapacity{err: err}
	}
	if !validator.Validate(site, from).RoomAside().Valid() {
		return &siteCapacity{err: errors.New("the site has faults")}
	}
	return &siteCapacity{site: site, limits: validator.Limits(site), from: from}
}

// maxThroughput returns the largest throughput that a service's level could guarantee if nothing else changed.
func (c *siteCapacity) maxThroughput(id config.ServiceID, level string) (quantity.Throughput, error) {
	if c.err != nil {
		return 0, c.err
	}
	for contract, service := range c.site.Services() {
		if contract.Name.Value != id.Contract || service.Name.Value != id.Service {
			continue
		}
		index := slices.IndexFunc(service.Levels, func(l model.Level) bool { return l.Name.Value == level })
		if index >= 0 {
			return c.roomInPool(contract, service, index)
		}
	}
	return 0, errors.New("the site no longer has that level")
}

// roomInPool returns the throughput that a service's pool has room for, at the hours of the level at an index.
func (c *siteCapacity) roomInPool(
	contract *model.Contract, service *model.Service, index int,
) (quantity.Throughput, error) {
	pool := c.site.Pool(contract, service)
	for _, limit := range c.limits {
		if pool == nil || limit.Resource != validator.Throughput || limit.Name != pool.Name.Value {
			continue
		}
		if room, ok := limit.Fit(c.from, service, index); ok {
			return quantity.Throughput(max(room.Most, 0)), nil
		}
		// A service with no guarantee yet does not count against the limit. Take the pool's free
		// capacity, which is in standard requests, and convert it by the service's weight.
		if room, ok := limit.Room(c.from, contract.Term, service.Schedule[index].Windows); ok {
			weighted := float64(room.Most) * float64(model.StandardWeight) / float64(service.Weight)
			return quantity.Throughput(max(int64(weighted), 0)), nil
		}
	}
	return 0, errors.New("its pool does not state its throughput, or the level is never in force again")
}

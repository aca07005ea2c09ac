package publish

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"example.com/esla/internal/base/address"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/validator"
)

// placement is one way to put a contract into a layout: on some dispatchers, with some routes to pools.
type placement struct {
	// layout is the content of the layout before the change.
	layout      []byte
	dispatchers []string
	routes      []route
	// replaces is the file of a contract to remove from the layout, or "".
	replaces string
}

// route sends a service to a pool. A service of "" stands for all the contract's other services.
type route struct{ service, pool string }

// placements returns the ways to place a contract, best first.
func (r *Request) placements(site *model.Site, contract *model.Contract) ([]placement, error) {
	var common placement
	old, err := r.contractToReplace(site, contract)
	if err != nil {
		return nil, err
	}
	if old != nil {
		common.replaces = old.File
		common.dispatchers = site.Layout.Dispatchers(old.File)
	}
	requested, err := r.requestedDispatchers(site.Farm)
	if err != nil {
		return nil, err
	}
	common.routes, err = r.chooseRoutes(site, contract, old)
	if err != nil {
		return nil, err
	}
	if requested != nil {
		common.dispatchers = requested
	}
	if common.dispatchers != nil {
		return []placement{common}, nil
	}
	var all []placement
	for _, name := range r.dispatchersByRoom(site, contract) {
		common.dispatchers = []string{name}
		all = append(all, common)
	}
	return all, nil
}

// contractToReplace returns the published contract that is to leave the layout, or nil if there is none.
// A contract that is only being moved replaces itself.
func (r *Request) contractToReplace(site *model.Site, contract *model.Contract) (*model.Contract, error) {
	if site.Layout.Dispatchers(contract.File) != nil {
		return contract, nil
	}
	if !r.Replace {
		return nil, nil
	}
	old := findSameName(site, contract)
	if old == nil {
		return nil, fmt.Errorf("the site has no contract called %q to replace", contract.Name.Value)
	}
	if startsTooLate(contract, old, r.From) {
		return nil, fmt.Errorf(
			"%s starts on %s, so replacing %s would leave the customer with no contract until then; %s",
			r.File, contract.Term.Start, old.File, renewalAdvice)
	}
	return old, nil
}

const renewalAdvice = "a renewal needs a name of its own, and is published beside the old contract, " +
	"whose last day must be before its first"

// startsTooLate reports whether an old contract has days still to run before a new contract starts.
func startsTooLate(contract, old *model.Contract, now time.Time) bool {
	start, _ := contract.Term.Span()
	oldStart, _ := old.Term.Span()
	return !old.Term.Ended(now) && start > max(oldStart, now.Unix())
}

// requestedDispatchers returns the request's dispatchers, each once and as the farm spells it.
func (r *Request) requestedDispatchers(farm *model.Farm) ([]string, error) {
	var known []string
	for _, d := range farm.Dispatchers {
		known = append(known, d.Address.Value)
	}
	var requested []string
	for _, typed := range r.Dispatchers {
		name, err := address.ParseMachine(typed)
		if err != nil || !slices.Contains(known, name) {
			return nil, fmt.Errorf("the farm has no dispatcher %q: use %s", typed, spelling.Join(known, "or"))
		}
		if !slices.Contains(requested, name) {
			requested = append(requested, name)
		}
	}
	return requested, nil
}

// dispatchersByRoom returns the farm's dispatchers, starting with the one that has the most bandwidth left
// at the hours when the contract guarantees some. Dispatchers with equal room stay in the farm's order.
func (r *Request) dispatchersByRoom(site *model.Site, contract *model.Contract) []string {
	var names []string
	rooms := map[string]int64{}
	windows := guaranteedWindows(contract)
	for _, limit := range validator.Limits(site) {
		if isDispatcherLimit(limit.Capacity) {
			room, _ := limit.Room(r.From, contract.Term, windows)
			names = append(names, limit.Name)
			rooms[limit.Name] = room.Most
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(rooms[b], rooms[a]) })
	return names
}

func isDispatcherLimit(c validator.Capacity) bool { return c.Scope == "dispatcher" }

// guaranteedWindows returns the windows of the levels that guarantee bandwidth. It returns nil, which
// stands for all hours, if such a level can be in force with no window.
func guaranteedWindows(contract *model.Contract) []calendar.Window {
	var windows []calendar.Window
	for _, service := range contract.Services {
		for i, timing := range service.Schedule {
			if service.Levels[i].Bandwidth.Value == 0 {
				continue
			}
			if len(timing.Windows) == 0 || service.ScheduleUnknown {
				return nil
			}
			windows = append(windows, timing.Windows...)
		}
	}
	return windows
}

// chooseRoutes returns the routes that a contract's services need. A farm with one pool needs none.
// old is the contract being replaced, or nil.
func (r *Request) chooseRoutes(site *model.Site, contract, old *model.Contract) ([]route, error) {
	if err := r.checkPools(site.Farm, contract); err != nil {
		return nil, err
	}
	if len(site.Farm.Pools) < 2 {
		return nil, nil
	}
	var routes []route
	for i := range contract.Services {
		service := &contract.Services[i]
		_, routed := site.Layout.RoutedPool(contract.File, service.Name.Value)
		if routed && old != contract {
			continue
		}
		pool := r.choosePool(site, service, old)
		// The first service's pool becomes the whole contract's, so that a service added later has a route.
		if routes == nil {
			routes = []route{{pool: pool}}
		} else if pool != routes[0].pool && service.Name.Given() {
			routes = append(routes, route{service: service.Name.Value, pool: pool})
		}
	}
	return routes, nil
}

// choosePool returns the pool that the request names for a service, or else the service's pool in the
// contract being replaced, or else the pool that serves most services of its kind.
func (r *Request) choosePool(site *model.Site, service *model.Service, old *model.Contract) string {
	name := service.Name.Value
	pool := cmp.Or(r.Pools[name], r.Pools[""])
	if pool == "" && old != nil && hasService(old, name) {
		pool, _ = site.Layout.RoutedPool(old.File, name)
	}
	if pool == "" {
		pool = mostUsedPool(site, service.Kind)
	}
	return pool
}

// checkPools returns an error if the request names a pool or a service that does not exist.
func (r *Request) checkPools(farm *model.Farm, contract *model.Contract) error {
	for service, pool := range r.Pools {
		if farm.Pool(pool) == nil {
			return fmt.Errorf("the farm has no pool %q", pool)
		}
		if service != "" && !hasService(contract, service) {
			return fmt.Errorf("the contract has no service %q", service)
		}
	}
	return nil
}

func hasService(contract *model.Contract, name string) bool {
	return slices.ContainsFunc(contract.Services, func(s model.Service) bool { return s.Name.Value == name })
}

// mostUsedPool returns the pool that serves the most services of a kind. A tie goes to the earlier pool.
func mostUsedPool(site *model.Site, kind model.Kind) string {
	counts := map[*model.Pool]int{}
	for contract, service := range site.Services() {
		if service.Kind == kind {
			counts[site.Pool(contract, service)]++
		}
	}
	best := &site.Farm.Pools[0]
	for i := range site.Farm.Pools {
		if pool := &site.Farm.Pools[i]; counts[pool] > counts[best] {
			best = pool
		}
	}
	return best.Name.Value
}

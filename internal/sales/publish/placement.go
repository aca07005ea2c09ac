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

// placement is one way to put a contract into a layout.
type placement struct {
	layout      []byte
	dispatchers []string
	routes      []route
	// replaces is the file of a contract to take out.
	replaces string
}

// route sends a service, or for "" all the others, to a pool.
type route struct{ service, pool string }

// placements lists the ways to place a contract, best first.
func (r *Request) placements(site *model.Site, contract *model.Contract) ([]placement, error) {
	var common placement
	old, err := r.replaced(site, contract)
	if err != nil {
		return nil, err
	}
	if old != nil {
		common.replaces = old.File
		common.dispatchers = site.Layout.Dispatchers(old.File)
	}
	named, err := r.namedDispatchers(site.Farm)
	if err != nil {
		return nil, err
	}
	common.routes, err = r.routes(site, contract, old)
	if err != nil {
		return nil, err
	}
	if named != nil {
		common.dispatchers = named
	}
	if common.dispatchers != nil {
		return []placement{common}, nil
	}
	var all []placement
	for _, name := range r.byRoom(site, contract) {
		common.dispatchers = []string{name}
		all = append(all, common)
	}
	return all, nil
}

// replaced gives the contract whose place is taken, if any: the contract itself,
// if it is only being moved.
func (r *Request) replaced(site *model.Site, contract *model.Contract) (*model.Contract, error) {
	switch old := namesake(site, contract); {
	case site.Layout.Dispatchers(contract.File) != nil:
		return contract, nil
	case !r.Replace:
		return nil, nil
	case old == nil:
		return nil, fmt.Errorf("the site has no contract called %q to replace", contract.Name.Value)
	case startsTooLate(contract, old, r.From):
		return nil, fmt.Errorf("%s starts on %s, so replacing %s would leave the customer with no contract until then; %s",
			r.File, contract.Term.Start, old.File, renewalAdvice)
	default:
		return old, nil
	}
}

const renewalAdvice = "a renewal needs a name of its own, and is published beside the old contract, whose last day must be before its first"

// startsTooLate reports whether an old contract has days still to run before a new one starts.
func startsTooLate(contract, old *model.Contract, now time.Time) bool {
	start, _ := contract.Term.Span()
	oldStart, _ := old.Term.Span()
	return !old.Term.Ended(now) && start > max(oldStart, now.Unix())
}

func (r *Request) namedDispatchers(farm *model.Farm) (named []string, err error) {
	var known []string
	for _, d := range farm.Dispatchers {
		known = append(known, d.Address.Value)
	}
	for _, typed := range r.Dispatchers {
		name, err := address.ParseMachine(typed)
		if err != nil || !slices.Contains(known, name) {
			return nil, fmt.Errorf("the farm has no dispatcher %q: use %s", typed, spelling.Join(known, "or"))
		}
		if !slices.Contains(named, name) {
			named = append(named, name)
		}
	}
	return named, nil
}

// byRoom orders the dispatchers by the bandwidth that they have left at the hours
// when the contract wants some. Among equals, the farm's order holds.
func (r *Request) byRoom(site *model.Site, contract *model.Contract) (names []string) {
	rooms := map[string]int64{}
	windows := wantedHours(contract)
	for _, limit := range validator.Limits(site) {
		if limit.Scope == "dispatcher" {
			room, _ := limit.Room(r.From, contract.Term, windows)
			names = append(names, limit.Name)
			rooms[limit.Name] = room.Most
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(rooms[b], rooms[a]) })
	return names
}

// wantedHours lists the windows of the levels that guarantee bandwidth. It gives
// nil if one of those needs no window.
func wantedHours(contract *model.Contract) (windows []calendar.Window) {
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

// routes picks a pool for each service: the one asked for, the one that served it
// in the contract being replaced, or the one that serves most of its kind.
func (r *Request) routes(site *model.Site, contract, old *model.Contract) (routes []route, err error) {
	if err := r.checkPools(site.Farm, contract); err != nil || len(site.Farm.Pools) < 2 {
		return nil, err
	}
	for i := range contract.Services {
		service := &contract.Services[i]
		if _, routed := site.Layout.RoutedPool(contract.File, service.Name.Value); routed && old != contract {
			continue
		}
		pool := cmp.Or(r.Pools[service.Name.Value], r.Pools[""])
		if pool == "" && old != nil && has(old, service.Name.Value) {
			pool, _ = site.Layout.RoutedPool(old.File, service.Name.Value)
		}
		if pool == "" {
			pool = usualPool(site, service.Kind)
		}
		// The first service's pool is the contract's, so that one added later has a route.
		if routes == nil {
			routes = []route{{"", pool}}
		} else if pool != routes[0].pool && service.Name.Given() {
			routes = append(routes, route{service.Name.Value, pool})
		}
	}
	return routes, nil
}

func (r *Request) checkPools(farm *model.Farm, contract *model.Contract) error {
	for service, pool := range r.Pools {
		if farm.Pool(pool) == nil {
			return fmt.Errorf("the farm has no pool %q", pool)
		}
		if service != "" && !has(contract, service) {
			return fmt.Errorf("the contract has no service %q", service)
		}
	}
	return nil
}

func has(contract *model.Contract, service string) bool {
	return slices.ContainsFunc(contract.Services, func(s model.Service) bool { return s.Name.Value == service })
}

func usualPool(site *model.Site, kind model.Kind) string {
	served := map[*model.Pool]int{}
	for contract, service := range site.Services() {
		if service.Kind == kind {
			served[site.Pool(contract, service)]++
		}
	}
	usual := &site.Farm.Pools[0]
	for i := range site.Farm.Pools {
		if pool := &site.Farm.Pools[i]; served[pool] > served[usual] {
			usual = pool
		}
	}
	return usual.Name.Value
}

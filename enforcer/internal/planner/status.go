package planner

import (
	"maps"
	"slices"

	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/internal/records/admin"
)

// Status returns the pool's status as of its last cycle.
func (p *Planner) Status() admin.Pool {
	status := admin.Pool{Name: p.pool.Name, Classes: []admin.Class{}}
	ids := slices.SortedFunc(maps.Keys(p.classes), compareClassIDs)
	for n, s := range p.servers {
		server := admin.Server{Address: s.Address, State: "in use", Slots: s.slots(), Busy: s.busy}
		for _, id := range ids {
			route := p.classes[id].traffic.Routes[n]
			server.Weight += p.weight(n, route) / float64(len(ids))
			if route.Health != policy.Healthy {
				server.State = string(route.Health)
			}
		}
		switch {
		case s.down:
			server.State = "down"
		case p.drained(s):
			server.State = "drained"
		case s.onStandby:
			server.State = "standby"
		}
		_, server.Overridden = p.weightOverrides[s.Address]
		status.Servers = append(status.Servers, server)
	}
	for _, id := range ids {
		class := admin.Class{ClassID: id, Degraded: p.classes[id].degraded}
		for _, d := range p.dispatchers {
			if f := d.flows[id]; f != nil {
				class.Share += f.share
				class.Offered += f.offered
				class.Waiting += f.last.Waiting
				class.Response = max(class.Response, f.response)
			}
		}
		_, class.Overridden = p.shareOverrides[id]
		status.Classes = append(status.Classes, class)
	}
	return status
}

package planner

import (
	"maps"
	"slices"

	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/internal/records/admin"
)

// Status says how the pool stood at its last cycle.
func (g *Planner) Status() admin.Pool {
	status := admin.Pool{Name: g.pool.Name, Classes: []admin.Class{}}
	ids := slices.SortedFunc(maps.Keys(g.classes), compareClasses)
	for n, s := range g.servers {
		server := admin.Server{Address: s.Address, State: "in use", Slots: s.slots(), Busy: s.busy}
		for _, id := range ids {
			route := g.classes[id].Routes[n]
			server.Weight += g.weight(n, route) / float64(len(ids))
			if route.Health != policy.Healthy {
				server.State = string(route.Health)
			}
		}
		switch {
		case s.down:
			server.State = "down"
		case g.drained(s):
			server.State = "drained"
		case s.resting:
			server.State = "standby"
		}
		_, server.Overridden = g.weights[s.Address]
		status.Servers = append(status.Servers, server)
	}
	for _, id := range ids {
		class := admin.Class{ClassID: id, Degraded: g.classes[id].degraded}
		for _, gw := range g.gateways {
			if f := gw.flows[id]; f != nil {
				class.Share += f.share
				class.Offered += f.offered
				class.Waiting += f.last.Waiting
				class.Response = max(class.Response, f.response)
			}
		}
		_, class.Overridden = g.shares[id]
		status.Classes = append(status.Classes, class)
	}
	return status
}

package view

import (
	"cmp"
	"slices"

	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

// dispatchersOf places the contracts on the farm's dispatchers, and divides the farm among the dispatchers.
func dispatchersOf(farm *model.Farm, contracts []*Contract) []*Dispatcher {
	var all []*Dispatcher
	byName := map[string]*Dispatcher{}
	for _, d := range farm.Dispatchers {
		bandwidth := min(d.Bandwidth.Or(quantity.Unlimited), farm.Bandwidth.Value)
		dispatcher := &Dispatcher{Name: d.Address.Value, Bandwidth: bandwidth}
		byName[dispatcher.Name] = dispatcher
		all = append(all, dispatcher)
	}
	for _, contract := range contracts {
		// The layout places whole contracts, so all of a contract's services have the same dispatchers.
		for _, name := range contract.Services[0].Dispatchers {
			byName[name].addContract(contract, farm.MinimumConnectionBandwidth)
		}
	}
	for _, d := range all {
		d.assignRanks()
		d.addListeners()
		d.addUpstreams(farm)
		d.addCertificates()
	}
	divideConcurrency(all)
	divideBandwidth(all, farm.Bandwidth.Value)
	return all
}

func (d *Dispatcher) addContract(contract *Contract, minConnectionBandwidth quantity.Bandwidth) {
	d.Contracts = append(d.Contracts, contract)
	d.Expires = earlier(d.Expires, contract.Expires)
	if !contract.Running {
		return
	}
	for _, service := range contract.Services {
		if service.Address != nil {
			d.Services = append(d.Services, newCarried(service, minConnectionBandwidth))
		}
	}
}

// newCarried returns one dispatcher's equal part of a service.
func newCarried(service *Service, minConnectionBandwidth quantity.Bandwidth) *Carried {
	parts := len(service.Dispatchers)
	rates := service.InForce.Rates
	part := Rates{
		GuaranteedBandwidth:  *equalPart(&rates.GuaranteedBandwidth, parts),
		MaximumBandwidth:     equalPart(rates.MaximumBandwidth, parts),
		GuaranteedThroughput: *equalPart(&rates.GuaranteedThroughput, parts),
		MaximumThroughput:    equalPart(rates.MaximumThroughput, parts),
	}
	connections := connectionLimit(part.MaximumBandwidth, minConnectionBandwidth)
	return &Carried{Service: service, Part: part, Connections: connections}
}

// connectionLimit returns how many connections can share a maximum bandwidth, or 0 for no limit.
func connectionLimit(maximum *quantity.Bandwidth, perConnection quantity.Bandwidth) int {
	const (
		lowestLimit  = 8     // a browser needs this many for one page
		highestLimit = 65535 // anything higher is no limit in practice
	)
	if maximum == nil || perConnection <= 0 {
		return 0
	}
	limit := max(*maximum/perConnection, lowestLimit)
	if limit > highestLimit {
		return 0
	}
	return int(limit)
}

// equalPart divides an optional amount into equal parts. It never rounds a positive amount down to 0,
// because a maximum of 0 lets nothing through.
func equalPart[T ~int64](whole *T, parts int) *T {
	if whole == nil {
		return nil
	}
	return new(max(*whole/T(parts), min(*whole, 1)))
}

// assignRanks numbers the different priorities on the dispatcher from 0, for proxies that have only a few.
func (d *Dispatcher) assignRanks() {
	var priorities []int
	for _, service := range d.Services {
		priorities = append(priorities, service.Priority)
	}
	slices.Sort(priorities)
	priorities = slices.Compact(priorities)
	for _, service := range d.Services {
		service.Rank, _ = slices.BinarySearch(priorities, service.Priority)
	}
	d.Ranks = len(priorities)
}

func (d *Dispatcher) addCertificates() {
	listed := map[Certificate]bool{}
	for _, service := range d.Services {
		if c := service.Certificate; c != nil && !listed[*c] {
			d.Certificates = append(d.Certificates, *c)
			listed[*c] = true
		}
	}
}

// divideBandwidth sets each dispatcher's Share to its guarantees plus an equal part of the rest of the farm.
// It starts with the dispatchers that have the least headroom, so that what those cannot carry goes to the
// others. A dispatcher with no service gets nothing.
func divideBandwidth(dispatchers []*Dispatcher, farm quantity.Bandwidth) {
	active := slices.DeleteFunc(slices.Clone(dispatchers), func(d *Dispatcher) bool { return len(d.Services) == 0 })
	spare := farm
	for _, d := range active {
		for _, service := range d.Services {
			d.Share += service.Part.GuaranteedBandwidth
		}
		spare -= d.Share
	}
	headroom := func(d *Dispatcher) quantity.Bandwidth { return d.Bandwidth - d.Share }
	slices.SortStableFunc(active, func(a, b *Dispatcher) int { return cmp.Compare(headroom(a), headroom(b)) })
	for i, d := range active {
		remaining := quantity.Bandwidth(len(active) - i)
		extra := max(min(headroom(d), spare/remaining), 0)
		d.Share += extra
		spare -= extra
	}
}

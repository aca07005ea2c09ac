package model

import (
	"math"
	"slices"

	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

// Allowance is the bytes or requests that each month's price includes, for a service or pooled over a contract.
type Allowance struct {
	clause.Allowance
	At schema.Position
	// BandsAt has the position of each of Bands.
	BandsAt []schema.Position
}

// CommittedRate is a service's percentile billing.
type CommittedRate struct {
	clause.CommittedRate
	At schema.Position
}

// AllowancesOf returns the allowances that count a service's use: its own, and those of the contract that are for
// something else.
func (c *Contract) AllowancesOf(service *Service) []Allowance {
	all := slices.Clone(service.Allowances)
	for _, pooled := range c.Allowances {
		sameKind := func(own Allowance) bool { return (own.Of == clause.Requests) == (pooled.Of == clause.Requests) }
		if !slices.ContainsFunc(service.Allowances, sameKind) {
			all = append(all, pooled)
		}
	}
	return all
}

// Sharing returns the services whose use counts against one of the contract's pooled allowances.
func (c *Contract) Sharing(pooled *Allowance) []*Service {
	var services []*Service
	isPooled := func(counting Allowance) bool { return counting.At == pooled.At }
	for i := range c.Services {
		if slices.ContainsFunc(c.AllowancesOf(&c.Services[i]), isPooled) {
			services = append(services, &c.Services[i])
		}
	}
	return services
}

// decodeAllowances returns those allowances of a service or a contract that have no fault.
func decodeAllowances(parent *schema.Node, pooled bool) []Allowance {
	var all []Allowance
	if node := parent.Child("TransferAllowance"); !faulty(node) {
		a := decodeAllowance(node, "TransferBand", parseBytes)
		a.Of = clause.Metered(text(node.Attribute("Direction")).Value)
		a.ThenBandwidth = read(node.Attribute("ThenBandwidth"), quantity.ParseBandwidth).Pointer()
		all = append(all, a)
	}
	if node := parent.Child("RequestAllowance"); !faulty(node) {
		a := decodeAllowance(node, "RequestBand", parseRequests)
		a.Of = clause.Requests
		a.ThenThroughput = read(node.Attribute("ThenThroughput"), quantity.ParseThroughput).Pointer()
		all = append(all, a)
	}
	for i := range all {
		all[i].Pooled = pooled
	}
	return all
}

func decodeAllowance(node *schema.Node, bandName string, parse func(string) (int64, error)) Allowance {
	decodeBand := func(band *schema.Node) clause.Band {
		return clause.Band{
			Next:  read(band.Attribute("Next"), parse).Value,
			Price: read(band.Attribute("Price"), quantity.ParsePrice).Value,
		}
	}
	return Allowance{At: node.At, BandsAt: each(node, bandName, position), Allowance: clause.Allowance{
		Included: read(node.Attribute("Included"), parse).Value,
		Per:      read(node.Attribute("Per"), parse).Value,
		RoundUp:  roundsUp(node),
		Bands:    each(node, bandName, decodeBand),
	}}
}

func decodeCommittedRate(node *schema.Node) *CommittedRate {
	if faulty(node) {
		return nil
	}
	return &CommittedRate{At: node.At, CommittedRate: clause.CommittedRate{
		Bandwidth:  read(node.Attribute("Bandwidth"), quantity.ParseBandwidth).Value,
		Percentile: fraction(node.Attribute("Percentile")),
		Price:      read(node.Attribute("Price"), quantity.ParsePrice).Value,
		Per:        read(node.Attribute("Per"), quantity.ParseBandwidth).Value,
		RoundUp:    roundsUp(node),
	}}
}

func roundsUp(node *schema.Node) bool { return text(node.Attribute("Rounding")).Value == "up" }

func parseBytes(text string) (int64, error) {
	size, err := quantity.ParseSize(text)
	return int64(size), err
}

func parseRequests(text string) (int64, error) {
	requests, err := quantity.ParseCount(text, 0, math.MaxInt)
	return int64(requests), err
}

package model

import (
	"time"

	"example.com/esla/internal/base/address"
	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

// WorkloadName is the file name of a site's workload.
const WorkloadName = "workload.xml"

// Workload is the load under which a site is simulated.
type Workload struct {
	At               schema.Position
	Duration, WarmUp time.Duration
	Runs             int
	// Foresight gives the planner the true rates of each coming cycle, in place of a forecast.
	Foresight bool
	// Common is part of every case. With no Cases, it is the only case.
	Common Case
	Cases  []Case
}

// Case is a set of loads and failures that is simulated on its own.
type Case struct {
	Name     string
	Loads    []Traffic
	Failures []Failure
}

// Traffic is one load on one service. It has steps of one kind, or an access log to replay.
type Traffic struct {
	Contract, Service, Class  Stated[string]
	Arrivals, Users, Sessions []Step
	Log                       Stated[string]
	Speed                     quantity.Ratio
	ServiceTimes              []ServiceTime
}

// Step is one phase of a load: a rate, or a count of users with a think time. If For is 0, the phase never ends.
type Step struct {
	Rate       quantity.Throughput
	Count      int
	Think, For time.Duration
}

// ServiceTime is one exponential distribution of a load's service times. Weight is its relative frequency.
type ServiceTime struct {
	Mean   time.Duration
	Weight quantity.Ratio
}

// Failure is a period in which a server is down, failing or slow. If For is 0, the period never ends.
type Failure struct {
	Server  Stated[address.Server]
	Kind    string
	At, For time.Duration
}

func decodeWorkload(root *schema.Node) *Workload {
	return &Workload{
		At:        root.At,
		Duration:  duration(root.Child("Duration")),
		WarmUp:    duration(root.Child("WarmUp")),
		Runs:      count(root.Child("Runs")).Value,
		Foresight: text(root.Child("Foresight")).Value == "yes",
		Common:    decodeCase(root),
		Cases:     each(root, "Case", decodeCase),
	}
}

func decodeCase(node *schema.Node) Case {
	return Case{
		Name:     text(node.Attribute("Name")).Value,
		Loads:    each(node, "Load", decodeTraffic),
		Failures: each(node, "Failure", decodeFailure),
	}
}

func decodeFailure(node *schema.Node) Failure {
	return Failure{
		Server: read(node.Attribute("Server"), address.ParseServer),
		Kind:   text(node.Attribute("Kind")).Value,
		At:     duration(node.Attribute("At")),
		For:    duration(node.Attribute("For")),
	}
}

func decodeTraffic(node *schema.Node) Traffic {
	log := node.Child("AccessLog")
	return Traffic{
		Contract:     statedPath(node.Attribute("SLA")),
		Service:      text(node.Attribute("Service")),
		Class:        text(node.Attribute("Class")),
		Arrivals:     each(node, "Arrivals", decodeStep),
		Users:        each(node, "Users", decodeStep),
		Sessions:     each(node, "NewSessions", decodeStep),
		Log:          statedPath(log.Attribute("File")),
		Speed:        read(log.Attribute("Speed"), quantity.ParseRatio).Value,
		ServiceTimes: each(node, "ServiceTime", decodeServiceTime),
	}
}

func decodeStep(node *schema.Node) Step {
	return Step{
		Rate:  read(node.Attribute("Rate"), quantity.ParseThroughput).Value,
		Count: count(node.Attribute("Count")).Value,
		Think: duration(node.Attribute("Think")),
		For:   duration(node.Attribute("For")),
	}
}

func decodeServiceTime(node *schema.Node) ServiceTime {
	return ServiceTime{
		Mean:   duration(node.Attribute("Mean")),
		Weight: read(node.Attribute("Weight"), quantity.ParseRatio).Value,
	}
}

// Loaded returns the contract and the service that a load is for. Either may be nil.
func (s *Site) Loaded(t *Traffic) (*Contract, *Service) {
	contract := s.Contract(t.Contract.Value)
	if contract == nil {
		return nil, nil
	}
	for i, service := range contract.Services {
		if service.Name.Value == t.Service.Value || !t.Service.Given() && len(contract.Services) == 1 {
			return contract, &contract.Services[i]
		}
	}
	return contract, nil
}

package model

import (
	"time"

	"example.com/esla/internal/base/address"
	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

// WorkloadName is what a site calls its workload.
const WorkloadName = "workload.xml"

// Workload is the load under which a site is simulated.
type Workload struct {
	At               schema.Position
	Duration, WarmUp time.Duration
	Runs             int
	Foresight        bool
	// Common is in every case. With no Cases, it is the only one.
	Common Case
	Cases  []Case
}

// Case is some loads and failures.
type Case struct {
	Name     string
	Loads    []Traffic
	Failures []Failure
}

// Traffic is what some users of one service send. It has one kind of step, or a log.
type Traffic struct {
	Contract, Service, Class  Stated[string]
	Arrivals, Users, Sessions []Step
	Log                       Stated[string]
	Speed                     quantity.Ratio
	ServiceTimes              []ServiceTime
}

// Step is a rate, or a count of users who think, for a time. If that is 0, it is for ever.
type Step struct {
	Rate       quantity.Throughput
	Count      int
	Think, For time.Duration
}

// ServiceTime is an exponential time, with how often it is drawn.
type ServiceTime struct {
	Mean   time.Duration
	Weight quantity.Ratio
}

// Failure is a time in which a server is down, failing or slow. If For is 0, it has no end.
type Failure struct {
	Server  Stated[address.Server]
	Kind    string
	At, For time.Duration
}

func decodeWorkload(root *schema.Node) *Workload {
	return &Workload{
		root.At, duration(root.Child("Duration")), duration(root.Child("WarmUp")), count(root.Child("Runs")).Value, text(root.Child("Foresight")).Value == "yes",
		decodeCase(root), each(root, "Case", decodeCase),
	}
}

func decodeCase(node *schema.Node) Case {
	return Case{text(node.Attribute("Name")).Value, each(node, "Load", decodeTraffic), each(node, "Failure", func(f *schema.Node) Failure {
		return Failure{read(f.Attribute("Server"), address.ParseServer), text(f.Attribute("Kind")).Value, duration(f.Attribute("At")), duration(f.Attribute("For"))}
	})}
}

func decodeTraffic(node *schema.Node) Traffic {
	steps := func(name string) []Step {
		return each(node, name, func(step *schema.Node) Step {
			return Step{
				read(step.Attribute("Rate"), quantity.ParseThroughput).Value, count(step.Attribute("Count")).Value,
				duration(step.Attribute("Think")), duration(step.Attribute("For")),
			}
		})
	}
	log := node.Child("AccessLog")
	return Traffic{
		contractFile(node.Attribute("SLA")), text(node.Attribute("Service")), text(node.Attribute("Class")),
		steps("Arrivals"), steps("Users"), steps("NewSessions"), contractFile(log.Attribute("File")), read(log.Attribute("Speed"), quantity.ParseRatio).Value,
		each(node, "ServiceTime", func(t *schema.Node) ServiceTime {
			return ServiceTime{duration(t.Attribute("Mean")), read(t.Attribute("Weight"), quantity.ParseRatio).Value}
		}),
	}
}

// Loaded finds the service that some traffic is for. Either result may be nil.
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

package codegen

import (
	"example.com/esla/codegen/internal/view"
	"example.com/esla/enforcer/config"
	"example.com/esla/model"
)

func serviceID(contract *model.Contract, service *model.Service) config.ServiceID {
	return config.ServiceID{Contract: contract.Name.Value, Service: service.Name.Value}
}

// planTerms returns a service's bandwidth terms and calendar.
func planTerms(contract *model.Contract, service *model.Service) config.Terms {
	terms := config.Terms{
		ServiceID: serviceID(contract, service),
		Priority:  service.Priority,
		Term:      contract.Term,
	}
	for i := range service.Levels {
		level := &service.Levels[i]
		hold := config.Duration(level.Hold)
		if len(level.Constraints) == 0 {
			hold = 0
		}
		terms.Levels = append(terms.Levels, config.Level{
			Name:        level.Name.Value,
			Timing:      service.Schedule[i],
			Constraints: model.Values(level.Constraints),
			Hold:        hold,
			Guarantee:   level.Bandwidth.Value,
			Maximum:     level.MaximumBandwidth.Pointer(),
		})
	}
	return terms
}

// planService returns what a dispatcher needs to proxy a service.
func planService(site *model.Site, c *model.Contract, service *model.Service, terms config.Terms) config.Service {
	planned := config.Service{
		Terms:        terms,
		SharedBy:     len(site.Layout.Dispatchers(c.File)),
		Listen:       service.Address.Value,
		Hosts:        model.Values(service.Hosts),
		PassivePorts: [2]uint16{service.PassivePorts.First, service.PassivePorts.Last},
	}
	if pool := site.Pool(c, service); pool != nil {
		planned.Pool = pool.Name.Value
	}
	certificate := site.Certificate(c, service)
	planned.Protocol, planned.Direction = view.ProtocolOf(service, certificate)
	if certificate != nil {
		planned.Certificate = config.Certificate{File: certificate.File, Key: certificate.Key}
	}
	return planned
}

// planAdmission returns a service's request terms, as its contract states them.
func planAdmission(id config.ServiceID, service *model.Service) config.AdmittedService {
	planned := config.AdmittedService{
		ServiceID: id,
		Weight:    service.Weight,
		Sessions:  planSessions(service.Sessions),
	}
	for _, class := range service.Classes {
		planned.Classes = append(planned.Classes, planClass(class))
	}
	for i := range service.Levels {
		level := &service.Levels[i]
		planned.Levels = append(planned.Levels, config.AdmittedLevel{
			Name:               level.Name.Value,
			Guarantee:          level.Throughput.Value,
			Maximum:            level.MaximumThroughput.Pointer(),
			MaximumServiceTime: config.Duration(level.MaximumServiceTime.Value),
			Streams: config.Streams{
				Most:         level.Streams(),
				Bandwidth:    level.StreamBandwidth.Value,
				LongestStall: config.Duration(level.LongestStall.Value),
			},
			Surge:            planSurge(level.Surge),
			BandwidthSample:  config.Duration(level.Bandwidth.Availability.SampleInterval.Value),
			ThroughputSample: config.Duration(level.Throughput.Availability.SampleInterval.Value),
		})
	}
	return planned
}

// dropRequestTerms removes the terms that are about single requests. A dispatcher cannot see the requests
// in TLS that it passes through, so it must not judge them.
func dropRequestTerms(service *config.AdmittedService) {
	service.Classes = nil
	service.Sessions = config.Sessions{}
	for i := range service.Levels {
		service.Levels[i].MaximumServiceTime = 0
		service.Levels[i].Surge = config.Surge{}
	}
}

// statedAgreement returns the terms that a contract states for a service, whether or not a dispatcher can
// measure them.
func statedAgreement(site *model.Site, contract *model.Contract, service *model.Service) *config.Agreement {
	terms := planTerms(contract, service)
	return &config.Agreement{
		Terms:    terms,
		Requests: planAdmission(terms.ServiceID, service),
		Reported: planReports(site.Farm, contract, service),
	}
}

func planClass(class model.Class) config.Class {
	response := class.Response
	planned := config.Class{
		Name:            class.Name.Value,
		Priority:        class.Priority,
		Reliability:     class.Reliability.Value,
		Uptime:          class.Uptime.Value,
		LongestOutage:   config.Duration(class.LongestOutage),
		RunningInterval: config.Duration(class.RunningInterval),
		Response: config.Response{
			Within:     config.Duration(response.Within.Value),
			Percentile: response.Percentile,
			Importance: response.Importance,
			Reward:     response.Reward,
			Penalty:    response.Penalty,
		},
	}
	for _, match := range class.Matches {
		planned.Matches = append(planned.Matches, config.Match(match))
	}
	for _, userType := range class.UserTypes {
		planned.UserTypes = append(planned.UserTypes, config.UserType{
			Name:     userType.Name.Value,
			Header:   userType.Header,
			Priority: userType.Priority,
		})
	}
	return planned
}

package codegen

import (
	"example.com/esla/codegen/internal/view"
	"example.com/esla/enforcer/config"
	"example.com/esla/model"
)

func planTerms(contract *model.Contract, service *model.Service) config.Terms {
	terms := config.Terms{
		ServiceID: config.ServiceID{Contract: contract.Name.Value, Service: service.Name.Value},
		Priority:  service.Priority, Term: contract.Term,
	}
	for i := range service.Levels {
		level := &service.Levels[i]
		hold := config.Duration(level.Hold)
		if len(level.Constraints) == 0 {
			hold = 0
		}
		terms.Levels = append(terms.Levels, config.Level{
			Name: level.Name.Value, Timing: service.Schedule[i], Constraints: model.Values(level.Constraints), Hold: hold,
			Guarantee: level.Bandwidth.Value, Maximum: level.MaximumBandwidth.Pointer(),
		})
	}
	return terms
}

func planService(site *model.Site, contract *model.Contract, service *model.Service, terms config.Terms) config.Service {
	planned := config.Service{
		Terms: terms, SharedBy: len(site.Layout.Dispatchers(contract.File)), Listen: service.Address.Value, Hosts: model.Values(service.Hosts),
		PassivePorts: [2]uint16{service.PassivePorts.First, service.PassivePorts.Last},
	}
	if pool := site.Pool(contract, service); pool != nil {
		planned.Pool = pool.Name.Value
	}
	certificate := site.Certificate(contract, service)
	planned.Protocol, planned.Direction = view.Carriage(service, certificate)
	if certificate != nil {
		planned.Certificate = config.Certificate{File: certificate.File, Key: certificate.Key}
	}
	return planned
}

func planAdmission(carried config.Service, service *model.Service) config.AdmittedService {
	planned := config.AdmittedService{ServiceID: carried.ServiceID, Weight: service.Weight, Sessions: planSessions(service.Sessions)}
	for _, class := range service.Classes {
		planned.Classes = append(planned.Classes, planClass(class))
	}
	for i := range service.Levels {
		level := &service.Levels[i]
		planned.Levels = append(planned.Levels, config.AdmittedLevel{
			Name: level.Name.Value, Guarantee: level.Throughput.Value, Maximum: level.MaximumThroughput.Pointer(),
			MaximumServiceTime: config.Duration(level.MaximumServiceTime.Value),
			Streams:            config.Streams{Most: level.Streams(), Bandwidth: level.StreamBandwidth.Value, LongestStall: config.Duration(level.LongestStall.Value)},
			Surge:              planSurge(level.Surge),
			BandwidthSample:    config.Duration(level.Bandwidth.Availability.SampleInterval.Value),
			ThroughputSample:   config.Duration(level.Throughput.Availability.SampleInterval.Value),
		})
	}
	if carried.Protocol == config.TLS { // whose requests cannot be seen, and so must not be judged
		planned.Classes = nil
		planned.Sessions = config.Sessions{}
		for i := range planned.Levels {
			planned.Levels[i].MaximumServiceTime, planned.Levels[i].Surge = 0, config.Surge{}
		}
	}
	return planned
}

func planClass(class model.Class) config.Class {
	r := class.Response
	planned := config.Class{
		Name: class.Name.Value, Priority: class.Priority, Reliability: class.Reliability.Value, Uptime: class.Uptime.Value,
		LongestOutage: config.Duration(class.LongestOutage), RunningInterval: config.Duration(class.RunningInterval),
		Response: config.Response{Within: config.Duration(r.Within.Value), Percentile: r.Percentile, Importance: r.Importance, Reward: r.Reward, Penalty: r.Penalty},
	}
	for _, match := range class.Matches {
		planned.Matches = append(planned.Matches, config.Match(match))
	}
	for _, user := range class.UserTypes {
		planned.UserTypes = append(planned.UserTypes, config.UserType{Name: user.Name.Value, Header: user.Header, Priority: user.Priority})
	}
	return planned
}

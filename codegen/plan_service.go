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
		terms.Levels = append(terms.Levels, config.Level{
			Name: level.Name.Value, Timing: service.Schedule[i], Constraints: model.Values(level.Constraints),
			Guarantee: level.Bandwidth.Value, Maximum: level.MaximumBandwidth.Pointer(),
		})
	}
	return terms
}

func planService(terms config.Terms, service *model.Service, pool *model.Pool, sharedBy int) config.Service {
	planned := config.Service{
		Terms: terms, SharedBy: sharedBy, Listen: service.Address.Value, Hosts: model.Values(service.Hosts),
	}
	if pool != nil {
		planned.Pool = pool.Name.Value
	}
	planned.Protocol, planned.Direction = view.Carriage(service)
	return planned
}

func planAdmission(id config.ServiceID, service *model.Service) config.AdmittedService {
	planned := config.AdmittedService{ServiceID: id, Weight: service.Weight}
	for i := range service.Levels {
		level := &service.Levels[i]
		planned.Levels = append(planned.Levels, config.AdmittedLevel{
			Name: level.Name.Value, Guarantee: level.Throughput.Value, Maximum: level.MaximumThroughput.Pointer(),
		})
	}
	return planned
}

func planReports(id config.ServiceID, service *model.Service) config.ReportedService {
	planned := config.ReportedService{ServiceID: id}
	if service.Kind == model.Backup {
		planned.Backup = &config.Backup{Frequency: config.Duration(service.Frequency), Depth: service.Depth}
	}
	for _, report := range service.Reports {
		if report.Kind == model.Modification {
			report.Interval = 0
		}
		planned.Reports = append(planned.Reports, config.Report{
			Type: string(report.Kind), Recipient: report.Recipient, Interval: config.Duration(report.Interval),
		})
	}
	for i := range service.Levels {
		level := &service.Levels[i]
		planned.Levels = append(planned.Levels, config.ReportedLevel{
			Name:      level.Name.Value,
			Bandwidth: planAvailability(level.Bandwidth.Availability), Throughput: planAvailability(level.Throughput.Availability),
			MaximumServiceTime: config.Duration(level.MaximumServiceTime.Value), Storage: level.Storage.Value,
		})
	}
	return planned
}

func planAvailability(a model.Availability) config.Availability {
	return config.Availability{
		RunningInterval: config.Duration(a.RunningInterval), SampleInterval: config.Duration(a.SampleInterval.Value), Limit: a.Limit,
	}
}

package codegen

import (
	"example.com/esla/enforcer/config"
	"example.com/esla/model"
)

// planReports returns what reports and statements need to know about a service.
func planReports(farm *model.Farm, contract *model.Contract, service *model.Service) config.ReportedService {
	provider := contract.Party(model.Provider)
	planned := config.ReportedService{
		ServiceID: serviceID(contract, service),
		Customer:  contract.Party(model.Customer).Organization,
		Provider:  provider.Organization,
		Sender:    farm.Mail.From,
		Weight:    service.Weight,
		Credit:    config.Credit(service.Credit),
	}
	if planned.Sender == "" && len(provider.Contacts) > 0 {
		planned.Sender = provider.Contacts[0].Mail
	}
	if service.Kind == model.Backup {
		planned.Backup = &config.Backup{Frequency: config.Duration(service.Frequency), Depth: service.Depth}
	}
	for _, report := range service.Reports {
		if report.Kind == model.Modification {
			report.Interval = 0
		}
		planned.Reports = append(planned.Reports, config.Report{
			Type:      string(report.Kind),
			Recipient: report.Recipient,
			Interval:  config.Duration(report.Interval),
		})
	}
	for i := range service.Levels {
		level := &service.Levels[i]
		planned.Levels = append(planned.Levels, config.ReportedLevel{
			Name:       level.Name.Value,
			Requests:   level.Throughput.Value,
			Bandwidth:  planAvailability(level.Bandwidth.Availability),
			Throughput: planAvailability(level.Throughput.Availability),
			Storage:    level.Storage.Value,
		})
	}
	return planned
}

func planAvailability(a model.Availability) config.Availability {
	return config.Availability{
		RunningInterval: config.Duration(a.RunningInterval),
		SampleInterval:  config.Duration(a.SampleInterval.Value),
		Limit:           a.Limit,
	}
}

func planMail(farm *model.Farm) config.Mail {
	return config.Mail{
		Server:       farm.Mail.Server,
		Security:     farm.Mail.Security,
		User:         farm.Mail.User,
		PasswordFile: farm.Mail.PasswordFile,
		Authority:    farm.Mail.Authority,
	}
}

// planRates returns a rate card, which may be nil, in the farm's units.
func planRates(r *model.RateCard, farm *model.Farm) *config.RateCard {
	if r == nil {
		return nil
	}
	return &config.RateCard{
		Currency:   r.Currency,
		Monthly:    r.Monthly,
		SetupFee:   r.SetupFee,
		ServiceFee: r.ServiceFee,
		Reserve:    r.Reserve,
		InBits:     farm.InBits,
		Bandwidth:  planRate(r.Bandwidth),
		Throughput: planRate(r.Throughput),
		Storage:    planRate(r.Storage),
	}
}

func planRate[Unit ~int64](r model.Rate[Unit]) config.Rate[Unit] {
	return config.Rate[Unit]{Price: r.Price, Per: r.Per.Value}
}

package codegen

import (
	"path/filepath"

	"example.com/esla/enforcer/config"
	"example.com/esla/model"
)

// planBilling returns the terms of a service that are settled month by month.
func planBilling(site *model.Site, contract *model.Contract, service *model.Service) config.BilledService {
	price, card := contract.Pricing(site.Farm)
	if price.Monthly == nil {
		price.Currency = "" // The ledger may keep an older rate card than the farm's, in another currency.
	}
	planned := config.BilledService{
		ServiceID: serviceID(contract, service),
		Origin:    planOrigin(site, contract, service),
		Terms: config.BillingTerms{
			Price:         price,
			OwnRates:      card != nil && contract.Price.IsOwn(),
			MonthStartsOn: contract.BillingCycle().Day,
			Maintenance:   service.MaintenanceWindows(),
		},
	}
	if planned.Terms.OwnRates {
		planned.Rates = planRates(card, site.Farm)
	}
	if service.Uptime != nil {
		planned.Terms.Uptime = &service.Uptime.Uptime
	}
	if service.CommittedRate != nil {
		planned.Terms.CommittedRate = &service.CommittedRate.CommittedRate
	}
	for _, allowance := range contract.AllowancesOf(service) {
		planned.Terms.Allowances = append(planned.Terms.Allowances, allowance.Allowance)
	}
	return planned
}

func planOrigin(site *model.Site, contract *model.Contract, service *model.Service) config.Origin {
	file, err := filepath.Rel(filepath.Dir(site.Files.Layout), contract.File)
	if err != nil {
		file = filepath.Base(contract.File)
	}
	origin := config.Origin{
		File:        filepath.ToSlash(file),
		Hosts:       model.Values(service.Hosts),
		FormerNames: model.Values(contract.FormerNames),
	}
	if service.Address.Given() {
		origin.Address = service.Address.Value.String()
	}
	if contacts := contract.Party(model.Customer).Contacts; len(contacts) > 0 {
		origin.CustomerMail = contacts[0].Mail
	}
	return origin
}

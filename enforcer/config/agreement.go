package config

import "example.com/esla/model/calendar"

// Agreement gathers all of one service's terms from the generated files. The ledger stores it, so that
// past usage is always judged and priced by the terms that were in force.
type Agreement struct {
	Terms
	// Dispatchers names the dispatchers that carry the service.
	Dispatchers []string `json:"dispatchers"`
	// Requests is zero for a service that passes through no dispatcher.
	Requests AdmittedService `json:"requests"`
	Reported ReportedService `json:"reported"`
	// Rates is the rate card that prices the service: the contract's own, or else the farm's. It is nil if the contract
	// has a monthly price, or if there is no rate card.
	Rates   *RateCard    `json:"rates,omitempty"`
	Billing BillingTerms `json:"billing,omitzero"`
	// Origin is not a term, so it is no part of a version of the terms.
	Origin Origin `json:"-"`
}

// Currency returns the currency of the service's amounts, or "" if it has no price.
func (a *Agreement) Currency() string {
	if a.Rates != nil {
		return a.Rates.Currency
	}
	return a.Billing.Price.Currency
}

// BillingCycle returns the contract's billing months.
func (a *Agreement) BillingCycle() calendar.BillingCycle {
	return calendar.BillingCycle{Day: a.Billing.MonthStartsOn, Zone: a.Term.Zone}
}

func (a *Agreement) setBilling(billed BilledService) {
	a.Billing = billed.Terms
	a.Origin = billed.Origin
	if billed.Terms.HasOwnPrice() {
		a.Rates = billed.Rates
	}
}

// Admitted returns the request terms of each service that a dispatcher carries. It leaves out the initial
// surge plan, which is not a term of the contract and changes when other contracts do.
func (d *Deployment) Admitted() map[ServiceID]AdmittedService {
	admitted := map[ServiceID]AdmittedService{}
	for _, admission := range d.Admissions {
		for _, service := range admission.Services {
			service.Start = SurgePlan{}
			admitted[service.ServiceID] = service
		}
	}
	return admitted
}

// Agreements returns the Agreement of each service, in the order of the manager's services.
func (d *Deployment) Agreements() []Agreement {
	all := make([]Agreement, len(d.Manager.Services))
	admitted := d.Admitted()
	for i, service := range d.Manager.Services {
		all[i] = Agreement{
			Terms:       service.Terms,
			Dispatchers: service.Dispatchers,
			Requests:    admitted[service.ServiceID],
			Reported:    d.Reports.Services[i],
			Rates:       d.Reports.Rates,
		}
		if i < len(d.Billing.Services) {
			all[i].setBilling(d.Billing.Services[i])
		}
	}
	return all
}

package config

// Agreement gathers all of one service's terms from the generated files. The ledger stores it, so that
// past usage is always judged and priced by the terms that were in force.
type Agreement struct {
	Terms
	// Dispatchers names the dispatchers that carry the service.
	Dispatchers []string `json:"dispatchers"`
	// Requests is zero for a service that passes through no dispatcher.
	Requests AdmittedService `json:"requests"`
	Reported ReportedService `json:"reported"`
	// Rates is nil if the farm has no rate card.
	Rates *RateCard `json:"rates,omitempty"`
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
	}
	return all
}

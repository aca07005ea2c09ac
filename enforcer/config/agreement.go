package config

// Agreement is all of one service's terms, as the ledger keeps them.
type Agreement struct {
	Terms
	Dispatchers []string `json:"dispatchers"`
	// Requests is zero for a service that passes through no dispatcher.
	Requests AdmittedService `json:"requests"`
	Reported ReportedService `json:"reported"`
	Rates    *RateCard       `json:"rates,omitempty"`
}

// Admitted gathers the terms of each service's requests from the dispatchers' files.
func (d *Deployment) Admitted() map[ServiceID]AdmittedService {
	admitted := map[ServiceID]AdmittedService{}
	for _, admission := range d.Admissions {
		for _, service := range admission.Services {
			service.Start = SurgePlan{} // which is no term, and moves with other contracts
			admitted[service.ServiceID] = service
		}
	}
	return admitted
}

// Agreements gathers each service's from the files.
func (d *Deployment) Agreements() []Agreement {
	all := make([]Agreement, len(d.Manager.Services))
	admitted := d.Admitted()
	for i, service := range d.Manager.Services {
		all[i] = Agreement{service.Terms, service.Dispatchers, admitted[service.ServiceID], d.Reports.Services[i], d.Reports.Rates}
	}
	return all
}

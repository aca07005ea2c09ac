package codegen

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"hash"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

// Plan lays out a valid site for the enforcer, as its generated files would. It keeps every level with its calendar, so the
// instant only decides which contracts have expired and are left out.
func Plan(site *model.Site, from time.Time) *config.Deployment {
	d := planFarm(site.Farm)
	digest := sha256.New()
	_ = json.NewEncoder(digest).Encode(d) // the templates encode the same values, and would report it
	index := map[string]int{}
	onPool := map[string][]*config.AdmittedService{}
	byID := map[config.ServiceID]*config.AdmittedService{}
	for i, dispatcher := range d.Dispatchers {
		index[dispatcher.Name] = i
	}
	for contract, service := range site.Services() {
		if contract.Term.Ended(from) {
			continue
		}
		carriers := site.Layout.Dispatchers(contract.File)
		if !service.Address.Given() {
			carriers = []string{}
		}
		terms := planTerms(contract, service)
		planned := planService(site, contract, service, terms)
		admitted := planAdmission(terms.ServiceID, service)
		if planned.Protocol == config.TLS {
			dropRequestTerms(&admitted)
		}
		fmt.Fprintf(digest, "%s %q %q %q %q", contract.Digest[:], carriers, planned.Pool, planned.Certificate, site.Farm.Mail.From)
		d.Manager.Services = append(d.Manager.Services, config.ManagedService{Terms: terms, Dispatchers: carriers, Pool: planned.Pool})
		d.Reports.Services = append(d.Reports.Services, planReports(terms.ServiceID, site.Farm, contract, service))
		for _, name := range carriers {
			dispatcher := &d.Dispatchers[index[name]]
			admission := &d.Admissions[index[name]]
			dispatcher.Services = append(dispatcher.Services, planned)
			admission.Services = append(admission.Services, admitted)
		}
		if len(carriers) > 0 {
			onPool[planned.Pool] = append(onPool[planned.Pool], &admitted)
			byID[terms.ServiceID] = &admitted
		}
	}
	for i, pool := range d.Manager.Pools {
		planStart(&d.Manager.Pools[i], onPool[pool.Name])
	}
	for _, admission := range d.Admissions {
		for i, service := range admission.Services {
			admission.Services[i].Start = byID[service.ServiceID].Start
		}
	}
	stamp(d, digest)
	return d
}

func planFarm(farm *model.Farm) *config.Deployment {
	d := &config.Deployment{Manager: config.Manager{Bandwidth: farm.Bandwidth.Value, Poll: config.Duration(farm.Poll)}}
	m := farm.Mail
	d.Reports.Rates = planRates(farm)
	d.Reports.Mail = config.Mail{Server: m.Server, Security: m.Security, User: m.User, PasswordFile: m.PasswordFile, Authority: m.Authority}
	for _, pool := range farm.Pools {
		planned := config.Pool{
			Name: pool.Name.Value, Throughput: pool.Throughput.Value, Utility: config.Utility(pool.Utility), Cycle: config.Duration(pool.Cycle),
			QueueLength: pool.QueueLength, QueueTimeout: config.Duration(pool.QueueTimeout),
			Scheduling: config.Policy(pool.Scheduling), SurgePolicy: config.Policy(pool.Surge), SessionPolicy: config.Policy(pool.Sessions),
			ProcessorSharing: pool.ProcessorSharing, Utilisation: pool.Utilisation, Season: config.Duration(pool.Season), SessionLimit: pool.SessionLimit,
		}
		for _, server := range pool.Servers {
			planned.Servers = append(planned.Servers, config.Server{Address: server.Address.Value.String(), Concurrency: server.Concurrency, Standby: server.Standby})
		}
		d.Manager.Pools = append(d.Manager.Pools, planned)
	}
	for _, dispatcher := range farm.Dispatchers {
		managed := config.ManagedDispatcher{
			Name:      dispatcher.Address.Value,
			Bandwidth: min(dispatcher.Bandwidth.Or(quantity.Unlimited), farm.Bandwidth.Value),
		}
		d.Manager.Dispatchers = append(d.Manager.Dispatchers, managed)
		d.Dispatchers = append(d.Dispatchers, config.Dispatcher{
			ManagedDispatcher: managed, ControlPort: dispatcher.Port, Poll: config.Duration(dispatcher.Poll), Pools: d.Manager.Pools,
		})
		d.Admissions = append(d.Admissions, config.Admission{
			MinimumConnectionBandwidth: farm.MinimumConnectionBandwidth, RetryAfter: config.Duration(farm.RetryAfter),
			ClientTimeout: config.Duration(farm.ClientTimeout), IdleTimeout: config.Duration(farm.IdleTimeout),
		})
	}
	return d
}

// stamp gives every file's header the digest of all that the plan was made from.
func stamp(d *config.Deployment, digest hash.Hash) {
	header := config.Header{Version: config.Version, Generation: hex.EncodeToString(digest.Sum(nil)[:8])}
	d.Manager.Header = header
	d.Reports.Header = header
	for i := range d.Dispatchers {
		d.Dispatchers[i].Header = header
		d.Admissions[i].Header = header
	}
}

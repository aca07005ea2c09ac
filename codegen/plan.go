package codegen

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"hash"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

// Plan returns the enforcer's configuration for a valid site, as config.Load would read it from the generated
// files. The plan keeps every level with its calendar, so from only decides which contracts have ended and
// are left out.
func Plan(site *model.Site, from time.Time) *config.Deployment {
	p := newPlanBuilder(site)
	for contract, service := range site.Services() {
		if !contract.Term.Ended(from) {
			p.addService(contract, service)
		}
	}
	p.addStartPlans()
	p.addHeaders()
	return p.deployment
}

// planBuilder builds a config.Deployment one service at a time.
type planBuilder struct {
	site       *model.Site
	deployment *config.Deployment
	// digest takes in everything that the plan is made from, and becomes the files' generation.
	digest hash.Hash
	// dispatcherIndex has each dispatcher's position in the deployment, by name.
	dispatcherIndex map[string]int
	// byPool holds the services that pass through a dispatcher, by the name of their pool.
	byPool map[string][]*config.AdmittedService
}

func newPlanBuilder(site *model.Site) *planBuilder {
	p := &planBuilder{
		site:            site,
		deployment:      planFarm(site.Farm),
		digest:          sha256.New(),
		dispatcherIndex: map[string]int{},
		byPool:          map[string][]*config.AdmittedService{},
	}
	_ = json.NewEncoder(p.digest).Encode(p.deployment) // the templates encode the same values, and report any error
	for i, dispatcher := range p.deployment.Dispatchers {
		p.dispatcherIndex[dispatcher.Name] = i
	}
	return p
}

// addService adds a service to the manager's file, to the reports, and to each dispatcher that carries it.
func (p *planBuilder) addService(contract *model.Contract, service *model.Service) {
	dispatchers := []string{}
	if service.Address.Given() {
		dispatchers = p.site.Layout.Dispatchers(contract.File)
	}
	terms := planTerms(contract, service)
	proxied := planService(p.site, contract, service, terms)
	admitted := planAdmission(terms.ServiceID, service)
	if proxied.Protocol == config.TLS {
		dropRequestTerms(&admitted)
	}
	fmt.Fprintf(p.digest, "%s %q %q %q %q",
		contract.Digest[:], dispatchers, proxied.Pool, proxied.Certificate, p.site.Farm.Mail.From)

	d := p.deployment
	managed := config.ManagedService{Terms: terms, Dispatchers: dispatchers, Pool: proxied.Pool}
	d.Manager.Services = append(d.Manager.Services, managed)
	d.Reports.Services = append(d.Reports.Services, planReports(p.site.Farm, contract, service))
	d.Billing.Services = append(d.Billing.Services, planBilling(p.site, contract, service))
	for _, name := range dispatchers {
		i := p.dispatcherIndex[name]
		d.Dispatchers[i].Services = append(d.Dispatchers[i].Services, proxied)
		d.Admissions[i].Services = append(d.Admissions[i].Services, admitted)
	}
	if len(dispatchers) > 0 {
		p.byPool[proxied.Pool] = append(p.byPool[proxied.Pool], &admitted)
	}
}

// addStartPlans computes each pool's initial surge plan, and copies each service's part of it to every
// dispatcher that carries the service.
func (p *planBuilder) addStartPlans() {
	starts := map[config.ServiceID]config.SurgePlan{}
	for i := range p.deployment.Manager.Pools {
		pool := &p.deployment.Manager.Pools[i]
		planStart(pool, p.byPool[pool.Name])
		for _, service := range p.byPool[pool.Name] {
			starts[service.ServiceID] = service.Start
		}
	}
	for _, admission := range p.deployment.Admissions {
		for i, service := range admission.Services {
			admission.Services[i].Start = starts[service.ServiceID]
		}
	}
}

// addHeaders gives every file the format version and the same generation.
func (p *planBuilder) addHeaders() {
	header := config.Header{Version: config.Version, Generation: hex.EncodeToString(p.digest.Sum(nil)[:8])}
	d := p.deployment
	if slices.ContainsFunc(d.Billing.Services, func(s config.BilledService) bool { return !s.Terms.IsZero() }) {
		header.Generation += config.NeedsBilling
	}
	d.Manager.Header = header
	d.Billing.Header = header
	d.Reports.Header = header
	for i := range d.Dispatchers {
		d.Dispatchers[i].Header = header
		d.Admissions[i].Header = header
	}
}

// planFarm returns a deployment with the farm's settings, pools and dispatchers, and no services.
func planFarm(farm *model.Farm) *config.Deployment {
	d := &config.Deployment{
		Manager: config.Manager{Bandwidth: farm.Bandwidth.Value, Poll: config.Duration(farm.Poll)},
		Reports: config.Reports{Mail: planMail(farm), Rates: planRates(farm.Rates, farm)},
	}
	for i := range farm.Pools {
		d.Manager.Pools = append(d.Manager.Pools, planPool(&farm.Pools[i]))
	}
	for _, dispatcher := range farm.Dispatchers {
		managed := config.ManagedDispatcher{
			Name:      dispatcher.Address.Value,
			Bandwidth: min(dispatcher.Bandwidth.Or(quantity.Unlimited), farm.Bandwidth.Value),
		}
		d.Manager.Dispatchers = append(d.Manager.Dispatchers, managed)
		d.Dispatchers = append(d.Dispatchers, config.Dispatcher{
			ManagedDispatcher: managed,
			ControlPort:       dispatcher.Port,
			Poll:              config.Duration(dispatcher.Poll),
			Pools:             d.Manager.Pools,
		})
		d.Admissions = append(d.Admissions, config.Admission{
			MinimumConnectionBandwidth: farm.MinimumConnectionBandwidth,
			RetryAfter:                 config.Duration(farm.RetryAfter),
			ClientTimeout:              config.Duration(farm.ClientTimeout),
			IdleTimeout:                config.Duration(farm.IdleTimeout),
		})
	}
	return d
}

func planPool(pool *model.Pool) config.Pool {
	planned := config.Pool{
		Name:             pool.Name.Value,
		Throughput:       pool.Throughput.Value,
		Utility:          config.Utility(pool.Utility),
		Cycle:            config.Duration(pool.Cycle),
		QueueLength:      pool.QueueLength,
		QueueTimeout:     config.Duration(pool.QueueTimeout),
		Scheduling:       config.Policy(pool.Scheduling),
		SurgePolicy:      config.Policy(pool.Surge),
		SessionPolicy:    config.Policy(pool.Sessions),
		ProcessorSharing: pool.ProcessorSharing,
		Utilisation:      pool.Utilisation,
		Season:           config.Duration(pool.Season),
		SessionLimit:     pool.SessionLimit,
	}
	for _, server := range pool.Servers {
		planned.Servers = append(planned.Servers, config.Server{
			Address:     server.Address.Value.String(),
			Concurrency: server.Concurrency,
			Standby:     server.Standby,
		})
	}
	return planned
}

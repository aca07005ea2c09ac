package console

import (
	"github.com/prometheus/client_golang/prometheus"

	"example.com/esla/internal/records/admin"
)

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("esla_"+name, help, labels, nil)
}

var (
	levelGauge        = describe("level", "1 for the level in force.", "contract", "service", "level", "cause")
	availabilityGauge = describe("availability", "The lowest of a service's guarantees', over their running intervals.", "contract", "service")
	violationsGauge   = describe("open_violations", "The violations that go on.", "contract", "service")
	budgetGauge       = describe("budget_bytes_per_second", "A dispatcher's part of the farm.", "dispatcher")
	serverGauge       = describe("server", "1 for a server's state.", "pool", "server", "state")
	waitingGauge      = describe("waiting_requests", "Those in a class's queues at the last cycle.", "contract", "service", "class")
	shareGauge        = describe("share_slots", "A class's share of its pool.", "contract", "service", "class")
	outboxGauge       = describe("outbox_mails", "The reports that have not gone yet.")
	alarmsGauge       = describe("alarms", "How many alarms its status has.")
	activeGauge       = describe("active_manager", "1 if the process is the active manager.")
	spooledGauge      = describe("spooled_samples", "The process's samples that the ledger does not have yet.")
	leasedGauge       = describe("leased", "1 if a dispatcher has its budget from the manager, and 0 if that is its fallback.", "dispatcher")
)

// Gauges are a status as Prometheus takes it.
type Gauges func() admin.Status

// Describe says nothing in advance, which Prometheus's library allows.
func (Gauges) Describe(chan<- *prometheus.Desc) {}

// Collect gives every gauge.
func (g Gauges) Collect(out chan<- prometheus.Metric) {
	set := func(desc *prometheus.Desc, value float64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
	}
	status := g()
	flag := map[bool]float64{true: 1}
	set(activeGauge, flag[status.Role == admin.WholeFarm || status.Role == admin.ActiveManager])
	set(spooledGauge, float64(status.Spooled))
	set(outboxGauge, float64(status.Outbox))
	set(alarmsGauge, float64(len(status.Alarms)))
	for _, s := range status.Services {
		set(levelGauge, 1, s.Contract, s.Service, s.Level, string(s.Cause))
		set(availabilityGauge, s.Availability, s.Contract, s.Service)
		set(violationsGauge, float64(s.Violating), s.Contract, s.Service)
	}
	for _, d := range status.Dispatchers {
		set(leasedGauge, flag[d.Leased], d.Name)
		set(budgetGauge, float64(d.Budget), d.Name)
	}
	for _, pool := range status.Pools {
		for _, server := range pool.Servers {
			set(serverGauge, 1, pool.Name, server.Address, server.State)
		}
		for _, c := range pool.Classes {
			set(waitingGauge, float64(c.Waiting), c.Contract, c.Service, c.Class)
			set(shareGauge, c.Share, c.Contract, c.Service, c.Class)
		}
	}
}

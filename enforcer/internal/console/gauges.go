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
	availabilityGauge = describe("availability",
		"The lowest availability of any of a service's guarantees, over its running interval.", "contract", "service")
	violationsGauge  = describe("open_violations", "The number of open violations.", "contract", "service")
	maintenanceGauge = describe("maintenance", "1 while a maintenance window is open.", "contract", "service")
	throttledGauge   = describe("throttled",
		"1 while a service has a lower maximum, because it has used up an allowance.", "contract", "service")
	budgetGauge  = describe("budget_bytes_per_second", "A dispatcher's part of the farm's bandwidth.", "dispatcher")
	serverGauge  = describe("server", "1 for a server's state.", "pool", "server", "state")
	waitingGauge = describe("waiting_requests",
		"The requests in a class's queues at the last cycle.", "contract", "service", "class")
	shareGauge   = describe("share_slots", "A class's share of its pool.", "contract", "service", "class")
	outboxGauge  = describe("outbox_mails", "The reports that have not been sent yet.")
	alarmsGauge  = describe("alarms", "The number of alarms in the process's status.")
	activeGauge  = describe("active_manager", "1 if the process is the active manager.")
	spooledGauge = describe("spooled_samples", "The process's samples that the ledger does not have yet.")
	leasedGauge  = describe("leased",
		"1 if a dispatcher has its budget from the manager, and 0 if it uses its fallback.", "dispatcher")
)

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// Gauges is a Prometheus collector that exports the status which the function returns.
type Gauges func() admin.Status

// Describe sends no descriptors, which makes Gauges an unchecked collector.
func (Gauges) Describe(chan<- *prometheus.Desc) {}

// Collect sends the current value of every gauge.
func (g Gauges) Collect(out chan<- prometheus.Metric) {
	set := func(desc *prometheus.Desc, value float64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
	}
	status := g()
	set(activeGauge, oneIf(status.Role == admin.WholeFarm || status.Role == admin.ActiveManager))
	set(spooledGauge, float64(status.Spooled))
	set(outboxGauge, float64(status.Outbox))
	set(alarmsGauge, float64(len(status.Alarms)))
	for _, s := range status.Services {
		set(levelGauge, 1, s.Contract, s.Service, s.Level, string(s.Cause))
		set(availabilityGauge, s.Availability, s.Contract, s.Service)
		set(violationsGauge, float64(s.Violating), s.Contract, s.Service)
		set(maintenanceGauge, oneIf(s.Maintenance), s.Contract, s.Service)
		set(throttledGauge, oneIf(s.IsThrottled()), s.Contract, s.Service)
	}
	for _, d := range status.Dispatchers {
		set(leasedGauge, oneIf(d.Leased), d.Name)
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

package validator

import (
	"time"

	"example.com/esla/model"
	"example.com/esla/model/quantity"
)

var singlePointOfFailure = &rule{
	name:     "single-point-of-failure",
	severity: Warning,
	check:    checkRedundancy,
	finds: "A monthly uptime above 99.9% that rests on one dispatcher, or on one server. " +
		"A standby counts as a server.",
}

func checkRedundancy(a *audit) {
	const mostForOneMachine = quantity.One * 999 / 1000
	for contract, service := range a.Services() {
		uptime := service.Uptime
		if uptime == nil || uptime.Target <= mostForOneMachine || !service.Address.Given() || !a.live(contract) {
			continue
		}
		if dispatchers := a.Dispatchers(contract); len(dispatchers) == 1 {
			reportOneMachine(a, uptime, "dispatcher, "+dispatchers[0], "place the contract on a second dispatcher")
		}
		if pool := a.Pool(contract, service); pool != nil && len(pool.Servers) == 1 && !a.Farm.PoolsUnknown {
			server := "server, " + pool.Servers[0].Address.Value.String()
			reportOneMachine(a, uptime, server, "add a server or a standby to the pool "+pool.Name.Value)
		}
	}
}

func reportOneMachine(a *audit, uptime *model.MonthlyUptime, machine, fix string) {
	finding := a.report(uptime.TargetAt,
		"an uptime of %s allows %s of downtime in 30 days, but rests on one %s",
		uptime.Target.Percent(), quantity.FormatDuration(uptime.AllowedIn30Days().Truncate(time.Second)), machine)
	finding.Fix = fix + ", or promise no more than 99.9%"
}

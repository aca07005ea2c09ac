package coverage

import (
	"slices"
	"time"

	"example.com/esla/codegen/internal/view"
	"example.com/esla/enforcer/config"
	"example.com/esla/model/calendar"
	"example.com/esla/model/clause"
	"example.com/esla/model/quantity"
)

// subject is a service whose clauses are being reported, with the rest of the site that a clause may depend on.
type subject struct {
	*view.Service
	contract *view.Contract
	// pool is nil if the farm has no pools.
	pool *view.Pool
	farm *view.Farm
	// priorities is the set of the priorities of all the site's services that have an address.
	priorities map[int]bool
}

// property is a named test of a service: a clause, or a condition in a target's table.
type property struct {
	name string
	// description completes the sentence "It applies to a service that" in the template reference.
	description string
	holds       func(subject) bool
	// unnamed, if set, decides a clause for which no row of a table names it. Such a clause is not covered by "*".
	unnamed *row
}

func newProperty(name, description string, holds func(subject) bool) property {
	return property{name: name, description: description, holds: holds}
}

// clauses lists everything that a site can ask of a target, in the order of the report. Each clause is
// reported for every service that has it, whether or not the target's table mentions it.
var clauses = slices.Concat(serviceClauses, meteredClauses, paperClauses)

// serviceClauses lists the clauses on how a service is carried and judged from moment to moment.
var serviceClauses = withObjectives([]property{
	newProperty("address", "has an address", hasAddress),
	newProperty("hosts", "names its hosts",
		func(s subject) bool { return len(s.Hosts) > 0 }),
	newProperty("pool", "has an address, and so needs servers", hasAddress),
	newProperty("concurrency", "is on servers that state their concurrency",
		anyServer(func(server view.Server) bool { return server.Concurrency > 0 })),
	newProperty("priority", "competes for spare capacity with a service of another priority",
		func(s subject) bool { return hasAddress(s) && len(s.priorities) > 1 }),
	newProperty("guaranteed-bandwidth", "is guaranteed bandwidth",
		anyLevel(func(l *view.Level) bool { return l.GuaranteedBandwidth > 0 })),
	newProperty("maximum-bandwidth", "has a maximum bandwidth", hasMaximumBandwidth),
	newProperty("connection-limit", "has a maximum bandwidth, of which each connection must get the farm's minimum",
		func(s subject) bool {
			return hasAddress(s) && s.farm.MinimumConnectionBandwidth > 0 && hasMaximumBandwidth(s)
		}),
	newProperty("guaranteed-throughput", "is guaranteed throughput",
		anyLevel(func(l *view.Level) bool { return l.GuaranteedThroughput > 0 })),
	newProperty("maximum-throughput", "has a maximum throughput",
		anyLevel(func(l *view.Level) bool { return l.MaximumThroughput != nil })),
	newProperty("maximum-service-time", "has a maximum service time", hasObjective(config.ServiceTime)),
	newProperty("availability", "has a guarantee whose availability is measured",
		anyObjective(func(o view.Objective) bool { return o.Window > 0 && o.Class == "" })),
	newProperty("classes", "has request classes",
		func(s subject) bool { return len(s.Classes) > 0 }),
	newProperty("response-time", "has a class with a response objective", hasObjective(config.ResponseObjective)),
	newProperty("longest-outage", "has a class with a longest outage",
		func(s subject) bool { return s.LimitsOutages }),
	newProperty("credits", "is credited for violations",
		func(s subject) bool { return s.Credited }),
	newProperty("surge", "has normal and surge terms",
		anyLevel(func(l *view.Level) bool { return l.Surge })),
	newProperty("sessions", "admits whole user sessions",
		func(s subject) bool { return s.Sessions }),
	newProperty("streams", "has streams",
		anyLevel(func(l *view.Level) bool { return l.Streams > 0 })),
	newProperty("stalls", "has streams with a longest stall", hasObjective(config.Stall)),
	newProperty("certificate", "has its TLS terminated at the dispatcher",
		func(s subject) bool { return s.Certificate != nil }),
	newProperty("standby", "is on a pool with standby servers",
		anyServer(func(server view.Server) bool { return server.Standby })),
	newProperty("calendar", "has a window, or a term that is still to start or end",
		func(s subject) bool { return s.Expires != nil || hasWindow(s) }),
	newProperty("switched-levels", "has a level on call or with a condition",
		anyLevel(func(l *view.Level) bool {
			return l.Trigger == calendar.OnCall || l.Trigger == calendar.ByConstraint
		})),
	newProperty("ftp-data", "is an FTP site, whose data goes to other ports",
		func(s subject) bool { return s.Protocol == config.FTP }),
	newProperty("storage", "is promised storage",
		func(s subject) bool { return s.Storage > 0 }),
	newProperty("backups", "is a backup",
		func(s subject) bool { return s.Backup != nil }),
	newProperty("reports", "sends reports",
		func(s subject) bool { return len(s.Reports) > 0 }),
})

// withObjectives adds a clause for each kind of objective that the listed clauses do not cover, so that a
// new kind is reported without a change here. The added clauses follow response-time.
func withObjectives(listed []property) []property {
	index := func(name string) int {
		return slices.IndexFunc(listed, func(p property) bool { return p.name == name })
	}
	var added []property
	for _, kind := range config.ObjectiveKinds() {
		o := config.Objective{Kind: kind}
		if index(o.Clause()) < 0 {
			added = append(added, newProperty(o.Clause(), "has an objective for "+o.Words(), hasObjective(kind)))
		}
	}
	return slices.Insert(listed, index("response-time")+1, added...)
}

// conditions lists the tests that can restrict a row of a target's table to some services. The name of a
// clause can be used as a condition too.
var conditions = []property{
	protocol(config.HTTP), protocol(config.HTTPS), protocol(config.TLS), protocol(config.FTP), protocol(config.TCP),
	newProperty("to-servers", "counts its bandwidth from clients to servers",
		func(s subject) bool { return s.Direction == config.ToServers }),
	newProperty("shared", "is on several dispatchers",
		func(s subject) bool { return len(s.Dispatchers) > 1 }),
	newProperty("port-range", "states its FTP data ports",
		func(s subject) bool { return s.PassivePorts != "" }),
	newProperty("pooled", "has a pool",
		func(s subject) bool { return s.pool != nil }),
	newProperty("relayed", "is proxied as bytes, and not as requests",
		func(s subject) bool { return !s.Protocol.IsHTTP() }),
	newProperty("mean", "has a response objective that is a mean",
		anyObjective(func(o view.Objective) bool { return o.Mean > 0 })),
	newProperty("whole-minutes", "has only running intervals that are whole minutes",
		not(anyObjective(func(o view.Objective) bool { return o.Window%time.Minute != 0 }))),
	newProperty("brief", "has a running interval of less than a minute",
		anyObjective(func(o view.Objective) bool { return o.Window > 0 && o.Window < time.Minute })),
	newProperty("perfect", "has a running interval whose limit is 100%",
		anyObjective(func(o view.Objective) bool { return o.Window > 0 && o.Mean == 0 && o.Target == quantity.One })),
	newProperty("by-requests", "has its monthly uptime measured by error rate or by bad minutes",
		func(s subject) bool { return s.MonthlyUptime != nil && s.MonthlyUptime.Measure != clause.ByTime }),
	newProperty("late-in-month", "has billing months that start on a day that some months lack",
		func(s subject) bool { return s.contract.BillingDay > 28 }),
	newProperty("rare", "has a maximum throughput that is not a whole number of requests a minute",
		anyLevel(func(l *view.Level) bool {
			return l.MaximumThroughput != nil && *l.MaximumThroughput%(quantity.RequestPerSecond/60) != 0
		})),
}

func protocol(p config.Protocol) property {
	return newProperty(string(p), "is proxied as "+string(p), func(s subject) bool { return s.Protocol == p })
}

func hasAddress(s subject) bool { return s.Address != nil }

var (
	hasMaximumBandwidth = anyLevel(func(l *view.Level) bool { return l.MaximumBandwidth != nil })
	hasWindow           = anyLevel(func(l *view.Level) bool { return len(l.Windows) > 0 })
)

func hasObjective(kind string) func(subject) bool {
	return anyObjective(func(o view.Objective) bool { return o.Kind == kind })
}

func anyObjective(test func(view.Objective) bool) func(subject) bool {
	return func(s subject) bool { return slices.ContainsFunc(s.Objectives, test) }
}

func anyLevel(test func(*view.Level) bool) func(subject) bool {
	return func(s subject) bool {
		for i := range s.Levels {
			if test(&s.Levels[i]) {
				return true
			}
		}
		return false
	}
}

// anyServer tests the servers of a service's pool. A service with no address uses no server.
func anyServer(test func(view.Server) bool) func(subject) bool {
	return func(s subject) bool {
		return hasAddress(s) && s.pool != nil && slices.ContainsFunc(s.pool.Servers, test)
	}
}

func not(test func(subject) bool) func(subject) bool {
	return func(s subject) bool { return !test(s) }
}

package coverage

import (
	"slices"
	"time"

	"example.com/esla/codegen/internal/view"
	"example.com/esla/enforcer/config"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// subject is a service with what surrounds it.
type subject struct {
	*view.Service
	pool *view.Pool
	farm *view.Farm
	// priorities has those of all the services with an address.
	priorities map[int]bool
}

// trait is something that is true of some services.
type trait struct {
	name, means string
	of          func(subject) bool
}

func atAnyLevel(has func(*view.Level) bool) func(subject) bool {
	return func(s subject) bool {
		for i := range s.Levels {
			if has(&s.Levels[i]) {
				return true
			}
		}
		return false
	}
}

func objective(has func(view.Objective) bool) func(subject) bool {
	return func(s subject) bool { return slices.ContainsFunc(s.Objectives, has) }
}

func measures(kind string) func(subject) bool {
	return objective(func(o view.Objective) bool { return o.Kind == kind })
}

func protocol(p config.Protocol) trait {
	return trait{string(p), "is carried as " + string(p), func(s subject) bool { return s.Protocol == p }}
}

// clauses are all that a site can ask of a target. Each is reported for every
// service that has it, whatever the target says or leaves out.
var clauses = withObjectives([]trait{
	{"address", "has an address", func(s subject) bool { return s.Address != nil }},
	{"hosts", "names its hosts", func(s subject) bool { return len(s.Hosts) > 0 }},
	{"pool", "has an address, and so needs servers", func(s subject) bool { return s.Address != nil }},
	{"concurrency", "is on servers that state their concurrency", func(s subject) bool {
		return s.Address != nil && s.pool != nil && slices.ContainsFunc(s.pool.Servers, func(server view.Server) bool { return server.Concurrency > 0 })
	}},
	{"priority", "competes for spare capacity with one of another priority", func(s subject) bool { return s.Address != nil && len(s.priorities) > 1 }},
	{"guaranteed-bandwidth", "is guaranteed bandwidth", atAnyLevel(func(l *view.Level) bool { return l.GuaranteedBandwidth > 0 })},
	{"maximum-bandwidth", "has a maximum bandwidth", atAnyLevel(func(l *view.Level) bool { return l.MaximumBandwidth != nil })},
	{"connection-limit", "has a maximum bandwidth, which each of its connections must get the farm's minimum of", func(s subject) bool {
		return s.Address != nil && s.farm.MinimumConnectionBandwidth > 0 && atAnyLevel(func(l *view.Level) bool { return l.MaximumBandwidth != nil })(s)
	}},
	{"guaranteed-throughput", "is guaranteed throughput", atAnyLevel(func(l *view.Level) bool { return l.GuaranteedThroughput > 0 })},
	{"maximum-throughput", "has a maximum throughput", atAnyLevel(func(l *view.Level) bool { return l.MaximumThroughput != nil })},
	{"maximum-service-time", "has a maximum service time", atAnyLevel(func(l *view.Level) bool { return l.MaximumServiceTime > 0 })},
	{"availability", "has a guarantee to be judged", objective(func(o view.Objective) bool { return o.Window > 0 && o.Class == "" })},
	{"classes", "has request classes", func(s subject) bool { return len(s.Classes) > 0 }},
	{"response-time", "has a class with a response objective", measures("response")},
	{"longest-outage", "has a class with a longest outage", func(s subject) bool { return s.LimitsOutages }},
	{"credits", "is credited for violations", func(s subject) bool { return s.Credited }},
	{"surge", "has normal and surge terms", atAnyLevel(func(l *view.Level) bool { return l.Surge })},
	{"sessions", "admits its users by the session", func(s subject) bool { return s.Sessions }},
	{"streams", "has streams", atAnyLevel(func(l *view.Level) bool { return l.Streams > 0 })},
	{"stalls", "has streams with a longest stall", measures("stall")},
	{"certificate", "has its TLS ended at the dispatcher", func(s subject) bool { return s.Certificate != nil }},
	{"standby", "is on a pool with standby servers", func(s subject) bool {
		return s.Address != nil && s.pool != nil && slices.ContainsFunc(s.pool.Servers, func(server view.Server) bool { return server.Standby })
	}},
	{"calendar", "has a window, or a term that is still to start or end", func(s subject) bool {
		return s.Expires != nil || atAnyLevel(func(l *view.Level) bool { return len(l.Windows) > 0 })(s)
	}},
	{"switched-levels", "has a level on call or with a condition", atAnyLevel(func(l *view.Level) bool {
		return l.Trigger == calendar.OnCall || l.Trigger == calendar.ByConstraint
	})},
	{"ftp-data", "is an FTP site, whose data goes to other ports", func(s subject) bool { return s.Protocol == config.FTP }},
	{"storage", "is promised storage", func(s subject) bool { return s.Storage > 0 }},
	{"backups", "is a backup", func(s subject) bool { return s.Backup != nil }},
	{"reports", "sends reports", func(s subject) bool { return len(s.Reports) > 0 }},
})

// withObjectives adds a clause for each kind of objective that the listed clauses do not cover, so that a
// new kind is reported without a change here. The added clauses follow response-time.
func withObjectives(listed []trait) []trait {
	index := func(name string) int {
		return slices.IndexFunc(listed, func(t trait) bool { return t.name == name })
	}
	var added []trait
	for _, kind := range config.ObjectiveKinds() {
		o := config.Objective{Kind: kind}
		if index(o.Clause()) < 0 {
			added = append(added, trait{name: o.Clause(), means: "has an objective for " + o.Words(), of: measures(kind)})
		}
	}
	return slices.Insert(listed, index("response-time")+1, added...)
}

// conditions keep a row of a table to some services. A clause's name is one too.
var conditions = []trait{
	protocol(config.HTTP), protocol(config.HTTPS), protocol(config.TLS), protocol(config.FTP), protocol(config.TCP),
	{"to-servers", "counts its bandwidth from users to servers", func(s subject) bool { return s.Direction == config.ToServers }},
	{"shared", "is on several dispatchers", func(s subject) bool { return len(s.Dispatchers) > 1 }},
	{"port-range", "states its FTP data ports", func(s subject) bool { return s.PassivePorts != "" }},
	{"pooled", "has a pool", func(s subject) bool { return s.pool != nil }},
	{"relayed", "is carried as bytes, and not as requests", func(s subject) bool { return !s.Protocol.IsHTTP() }},
	{"mean", "has a response objective that is a mean", objective(func(o view.Objective) bool { return o.Mean > 0 })},
	{"whole-minutes", "has no running interval that is not whole minutes", func(s subject) bool {
		return !objective(func(o view.Objective) bool { return o.Window%time.Minute != 0 })(s)
	}},
	{"brief", "has a running interval of less than a minute", objective(func(o view.Objective) bool { return o.Window > 0 && o.Window < time.Minute })},
	{"perfect", "has a running interval whose limit is 100%", objective(func(o view.Objective) bool { return o.Window > 0 && o.Mean == 0 && o.Target == quantity.One })},
	{"rare", "has a maximum throughput that is not whole requests a minute", atAnyLevel(func(l *view.Level) bool {
		return l.MaximumThroughput != nil && *l.MaximumThroughput%(quantity.RequestPerSecond/60) != 0
	})},
}

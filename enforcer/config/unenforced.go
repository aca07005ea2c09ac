package config

import (
	"fmt"
	"slices"

	"example.com/esla/model/calendar"
)

// Gap is a kind of clause that the enforcer does not act on, with the services
// that have one.
type Gap struct {
	Clause   string
	Services []ServiceID
}

// String gives the clause with the first of its services.
func (g Gap) String() string {
	if others := len(g.Services) - 1; others > 0 {
		return fmt.Sprintf("%s (%s, and %d more)", g.Clause, g.Services[0], others)
	}
	return fmt.Sprintf("%s (%s)", g.Clause, g.Services[0])
}

// Unenforced lists what a deployment promises and the enforcer does not keep.
func (d *Deployment) Unenforced() []Gap {
	var gaps gapList
	for _, service := range d.Manager.Services {
		gaps.note(service.ServiceID, len(service.Dispatchers) == 0, "bandwidth of a backup with no address")
		for _, level := range service.Levels {
			gaps.note(service.ServiceID, level.Trigger == calendar.OnCall || level.Trigger == calendar.ByConstraint,
				"switching to levels on call or under a constraint")
		}
	}
	for i, dispatcher := range d.Dispatchers {
		gaps.noteDispatcher(dispatcher, d.Admissions[i])
	}
	for _, service := range d.Reports.Services {
		gaps.note(service.ServiceID, len(service.Reports) > 0, "sending reports")
		gaps.note(service.ServiceID, service.Backup != nil, "taking and rotating backups")
		for _, level := range service.Levels {
			gaps.note(service.ServiceID, level.Bandwidth != Availability{} || level.Throughput != Availability{}, "measuring availability")
			gaps.note(service.ServiceID, level.MaximumServiceTime > 0, "maximum service time")
			gaps.note(service.ServiceID, level.Storage > 0, "storage")
		}
	}
	return gaps.gaps
}

type gapList struct {
	gaps  []Gap
	noted map[notedGap]bool
}

type notedGap struct {
	clause  string
	service ServiceID
}

func (g *gapList) noteDispatcher(dispatcher Dispatcher, admission Admission) {
	limited := map[string]bool{}
	for _, pool := range dispatcher.Pools {
		limited[pool.Name] = slices.ContainsFunc(pool.Servers, func(s Server) bool { return s.Concurrency > 0 })
	}
	for _, service := range dispatcher.Services {
		g.note(service.ServiceID, limited[service.Pool], "the concurrency of servers")
		g.note(service.ServiceID, service.Protocol == FTP, "FTP data connections on other ports")
		g.note(service.ServiceID, service.Protocol == HTTP && service.Listen.Port() == TLSPort, "TLS on port 443 for a site that names hosts")
	}
	for _, service := range admission.Services {
		for _, level := range service.Levels {
			g.note(service.ServiceID, level.Guarantee > 0 || level.Maximum != nil, "guaranteed and maximum throughput")
		}
	}
}

func (g *gapList) note(service ServiceID, applies bool, clause string) {
	if !applies || g.noted[notedGap{clause, service}] {
		return
	}
	if g.noted == nil {
		g.noted = map[notedGap]bool{}
	}
	g.noted[notedGap{clause, service}] = true
	i := slices.IndexFunc(g.gaps, func(gap Gap) bool { return gap.Clause == clause })
	if i < 0 {
		i, g.gaps = len(g.gaps), append(g.gaps, Gap{Clause: clause})
	}
	g.gaps[i].Services = append(g.gaps[i].Services, service)
}

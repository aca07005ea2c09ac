package view

import (
	"fmt"
	"strings"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/address"
	"example.com/esla/internal/base/identifier"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// ProtocolOf returns how a service's traffic is proxied, and which way its bandwidth is counted.
// certificate is nil unless the dispatcher terminates the service's TLS.
func ProtocolOf(s *model.Service, certificate *model.Certificate) (config.Protocol, config.Direction) {
	switch {
	case certificate != nil:
		return config.HTTPS, config.ToUsers
	case s.TLS:
		return config.TLS, config.ToUsers
	case s.Kind == model.HTTP:
		return config.HTTP, config.ToUsers
	case s.Kind == model.FTP:
		return config.FTP, config.ToUsers
	case s.Kind == model.Backup:
		return config.TCP, config.ToServers
	}
	return config.TCP, config.ToUsers
}

// serviceOf returns the view of a service at an instant, without its objectives.
func serviceOf(site *model.Site, c *model.Contract, s *model.Service, at time.Time) *Service {
	service := &Service{
		ID:          identifier.Of(c.Name.Value, s.Name.Value),
		Name:        s.Name.Value,
		Contract:    c.Name.Value,
		Kind:        string(s.Kind),
		Address:     s.Address.Pointer(),
		Hosts:       model.Values(s.Hosts),
		Credited:    s.Credit.Each+s.Credit.PerHour > 0,
		Sessions:    s.Sessions != nil,
		Priority:    s.Priority,
		Dispatchers: site.Layout.Dispatchers(c.File),
	}
	certificate := site.Certificate(c, s)
	service.Protocol, service.Direction = ProtocolOf(s, certificate)
	if certificate != nil {
		service.Certificate = &Certificate{File: certificate.File, Key: certificate.Key}
	}
	if ports := address.PortRange(s.PassivePorts); ports.First > 0 {
		service.PassivePorts = ports.String()
	}
	for _, class := range s.Classes {
		service.Classes = append(service.Classes, class.Name.Value)
		service.LimitsOutages = service.LimitsOutages || class.LongestOutage > 0
	}
	if pool := site.Pool(c, s); pool != nil {
		service.Pool = pool.Name.Value
	}
	if s.Kind == model.Backup {
		service.Backup = &Backup{Frequency: s.Frequency, Depth: s.Depth}
	}
	for _, report := range s.Reports {
		service.Reports = append(service.Reports, Report{
			Kind:      string(report.Kind),
			Recipient: report.Recipient,
			Interval:  report.Interval,
		})
	}
	for i := range s.Levels {
		level := levelOf(&s.Levels[i], s.Schedule[i])
		service.Levels = append(service.Levels, level)
		copies := quantity.Size(max(s.Depth, 1))
		service.Storage = max(service.Storage, level.Storage*copies)
	}
	if i := s.Schedule.Scheduled(calendar.At(at)); i != calendar.NoLevel && c.Term.Covers(at) {
		service.InForce = service.Levels[i]
	}
	if next, changes := s.Schedule.NextChange(c.Term, at); changes {
		service.Expires = &Instant{next}
	}
	return service
}

func levelOf(l *model.Level, timing calendar.Timing) Level {
	level := Level{
		Name:        l.Name.Value,
		Trigger:     timing.Trigger,
		Constraints: model.Values(l.Constraints),
		Rates: Rates{
			GuaranteedBandwidth:  l.Bandwidth.Value,
			MaximumBandwidth:     l.MaximumBandwidth.Pointer(),
			GuaranteedThroughput: l.Throughput.Value,
			MaximumThroughput:    l.MaximumThroughput.Pointer(),
		},
		Streams:            l.Streams(),
		Surge:              l.Surge != nil,
		MaximumServiceTime: l.MaximumServiceTime.Value,
		Storage:            l.Storage.Value,
	}
	for _, window := range timing.Windows {
		level.Windows = append(level.Windows, describeWindow(window))
	}
	level.When = level.describeWhen()
	return level
}

func describeWindow(w calendar.Window) string {
	text := fmt.Sprintf("%s %s-%s %s", w.Days, w.From, w.To, w.Zone)
	if !w.StartDate.IsZero() {
		text += " from " + w.StartDate.String()
	}
	if !w.EndDate.IsZero() {
		text += " until " + w.EndDate.String()
	}
	return text
}

// describeWhen returns a few words that say when the level is in force.
func (l Level) describeWhen() string {
	windows := strings.Join(l.Windows, "; ")
	switch l.Trigger {
	case calendar.ByWindow:
		return windows
	case calendar.ByConstraint:
		return strings.TrimSuffix("while "+strings.Join(l.Constraints, " and ")+"; "+windows, "; ")
	case calendar.OnCall:
		return "on call"
	}
	return "whenever no other level is"
}

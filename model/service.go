package model

import (
	"net/netip"
	"time"

	"example.com/esla/internal/base/address"
	"example.com/esla/internal/queueing"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

// Kind is the kind of a service. Its value is the name of the service's XML element.
type Kind string

// The kinds of service.
const (
	HTTP   Kind = "HTTPService"
	FTP    Kind = "FTPService"
	Audio  Kind = "AudioService"
	Backup Kind = "BackupService"
)

// Service is one thing that a provider hosts for a customer.
type Service struct {
	Kind Kind
	Name Stated[string]
	At   schema.Position
	// Grade names the house model's grade from which the service was filled in.
	Grade Stated[string]

	// Address is where clients connect. A backup service may have none.
	Address Stated[netip.AddrPort]
	Hosts   []Stated[string]
	// TLS says that clients connect to a web site with TLS.
	TLS bool
	// PassivePorts are zero if an FTP site may use any.
	PassivePorts struct{ First, Last uint16 }
	Classes      []Class
	// Sessions is nil unless the service admits whole user sessions.
	Sessions *Sessions
	// Priority orders services for spare capacity. The lower number wins.
	Priority int

	// Weight is the work of one request, on a scale where a request of Benchmark is StandardWeight. It is zero if it
	// cannot be read.
	Weight    quantity.Ratio
	Benchmark Stated[string]

	// Frequency and Depth are zero for all but backups.
	Frequency time.Duration
	Depth     int

	Reports []Report
	Credit  Credit

	// Uptime and CommittedRate are nil if the service has no such term, or if the term has a fault.
	Uptime        *MonthlyUptime
	CommittedRate *CommittedRate
	Maintenance   []Maintenance
	// Allowances lists the service's own allowances. Contract.AllowancesOf adds those that are pooled.
	Allowances []Allowance

	// Levels and Schedule have the same order.
	Levels   []Level
	Schedule calendar.Schedule
	// ScheduleUnknown says that a fault makes it uncertain when some level is in force.
	ScheduleUnknown bool
}

// StandardWeight is the request weight of a service that states none.
const StandardWeight = queueing.StandardWeight

// ReportKind says what a report contains.
type ReportKind string

// The kinds of report.
const (
	Standard     ReportKind = "Standard"     // average use over its interval
	Emergency    ReportKind = "Emergency"    // violations, no more often than its interval
	Modification ReportKind = "Modification" // each change of level
)

// Report is a report that a customer receives.
type Report struct {
	Kind      ReportKind
	Recipient string
	Interval  time.Duration
}

func decodeService(node *schema.Node, zone calendar.Zone) Service {
	benchmark := node.Child("BenchmarkValue")
	s := Service{
		Kind:      Kind(node.Name),
		Name:      text(node.Attribute("Name")),
		At:        node.At,
		Grade:     text(node.Attribute("Grade")),
		Hosts:     each(node, "Host", decodeHost),
		Priority:  count(node.Child("Priority")).Value,
		Weight:    StandardWeight,
		Benchmark: text(benchmark.Attribute("Name")),
		Frequency: duration(node.Child("Frequency")),
		Depth:     count(node.Child("Depth")).Value,
		Credit:    decodeCredit(node.Child("Credit")),
		Sessions:  decodeSessions(node.Child("Sessions")),
		Reports:   each(node, "Report", decodeReport),
		Levels:    each(node, "Event", decodeLevel),
		Classes:   each(node, "Class", decodeClass),

		Uptime:        decodeMonthlyUptime(node.Child("MonthlyUptime")),
		CommittedRate: decodeCommittedRate(node.Child("CommittedRate")),
		Maintenance:   decodeMaintenance(node, zone),
		Allowances:    decodeAllowances(node, false),
	}
	s.PassivePorts = read(node.Child("PassivePorts"), address.ParsePortRange).Value
	if benchmark != nil {
		s.Weight = read(benchmark, quantity.ParseRatio).Value
	}
	ip := read(node.Child("ClusterAddress"), address.ParseIP)
	port := read(node.Child("Port"), address.ParsePort)
	if ip.Given() && port.Given() {
		s.Address = Stated[netip.AddrPort]{Value: netip.AddrPortFrom(ip.Value, port.Value), At: ip.At}
	}
	if s.Kind == HTTP {
		const securePort = 443
		encrypted := text(node.Child("TLS"))
		s.TLS = encrypted.Value == "yes" || !encrypted.Given() && port.Value == securePort
	}
	s.Schedule, s.ScheduleUnknown = decodeSchedule(node, zone)
	return s
}

func decodeHost(node *schema.Node) Stated[string] { return read(node, address.ParseHost) }

func decodeReport(node *schema.Node) Report {
	return Report{
		Kind:      ReportKind(text(node.Attribute("Type")).Value),
		Recipient: text(node.Attribute("Recipient")).Value,
		Interval:  duration(node.Child("Interval")),
	}
}

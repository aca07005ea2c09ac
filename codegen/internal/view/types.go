// Package view builds the data that templates see: a site as it stands at one instant, with totals and
// each dispatcher's parts already computed.
//
// Every exported field in types.go and terms.go is part of the template format. A field's comment is also its line in
// the template reference, so it is written for the author of a template.
package view

import (
	"net/netip"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// Scope is the value of dot at the start of a template.
type Scope struct {
	// Farm is the whole site.
	Farm *Farm
	// Dispatcher is the dispatcher that the file is for. It is present only under dispatcher/.
	Dispatcher *Dispatcher
	// Contract is the contract that the file is for. It is present only under contract/ and service/.
	Contract *Contract
	// Service is the service that the file is for. It is present only under service/.
	Service *Service
	// Sources lists the contracts that the file is generated from.
	Sources []Source
	// Expires is the next time that a level or a contract's term changes for one of the file's services.
	// It is absent if none ever does.
	Expires *Instant
	// Values holds the target's values.yaml, overridden by --values and then by --set.
	Values Values
	// Gaps has a line for each kind of clause in the site that the target cannot express.
	Gaps []string
	// Enforcer is the content of the enforcer's own generated files.
	Enforcer *Enforcer
}

// Values holds local settings, nested as they are written. A scalar is a string or a bool.
type Values map[string]any

// Instant is a time that prints in RFC 3339 format, in UTC.
type Instant struct{ time.Time }

func (i Instant) String() string { return i.UTC().Format(time.RFC3339) }

// Enforcer holds the enforcer's files for the whole site, and for one dispatcher.
type Enforcer struct {
	// Manager is the content of manager.json.
	Manager *config.Manager
	// Reports is the content of reports.json.
	Reports *config.Reports
	// Billing is the content of billing.json.
	Billing *config.Billing
	// Dispatcher is the content of dispatcher.json. It is present only under dispatcher/.
	Dispatcher *config.Dispatcher
	// Admission is the content of admission.json. It is present only under dispatcher/.
	Admission *config.Admission
}

// Source identifies the contract that a file was generated from.
type Source struct {
	// Name is the contract's name.
	Name string
	// File is the path of the contract's file, relative to the site's folder.
	File string
	// Digest is the SHA-256 of that file.
	Digest string
}

// Farm is a whole site.
type Farm struct {
	// Bandwidth is the capacity of the whole farm.
	Bandwidth quantity.Bandwidth
	// Storage is the farm's storage. It is absent if the farm states none.
	Storage *quantity.Size
	// ClientTimeout is how long a client may take over a request's headers, or stall in a body.
	ClientTimeout time.Duration
	// IdleTimeout is how long a connection may carry no data.
	IdleTimeout time.Duration
	// MinimumConnectionBandwidth is the least bandwidth that each busy connection should get.
	MinimumConnectionBandwidth quantity.Bandwidth
	// RetryAfter is how long a refused client is told to wait.
	RetryAfter time.Duration
	// Expires is the next time that a level or a contract's term changes anywhere in the site.
	Expires *Instant
	// Dispatchers lists the dispatchers, in the farm's order.
	Dispatchers []*Dispatcher
	// Pools lists the pools, in the farm's order.
	Pools []*Pool
	// Contracts lists the contracts that have not ended, in the layout's order.
	Contracts []*Contract
}

// Pool is a set of interchangeable backend servers.
type Pool struct {
	// Name is the pool's name.
	Name string
	// Throughput is the rate of requests that the pool can serve. It is absent if the farm states none.
	Throughput *quantity.Throughput
	// Servers lists the pool's servers, in the farm's order.
	Servers []Server
}

// Server is one backend server of a pool or of an upstream.
type Server struct {
	// Address is where the server listens. In an upstream, the address always has a port.
	Address string
	// Concurrency is how many requests the server can serve at once, or 0 if the farm does not say.
	// In an upstream, it is that upstream's equal part of the number, and at least 1.
	Concurrency int
	// Standby says whether the server is used only when the others are not enough.
	Standby bool
}

// Contract is a contract that has not ended.
type Contract struct {
	Source
	// ID is a unique name of at most 40 lower-case letters, digits and hyphens. It depends only on the
	// contract's name.
	ID string
	// Customer is the name of the first customer.
	Customer string
	// Term holds the contract's Start, End and Zone. IsZero is true of a date that is left open.
	Term calendar.Term
	// Renewal is the automatic renewal, if there is one. Term then has no End until notice is given.
	Renewal *Renewal
	// BillingDay is the day of the month on which each billing month starts: 1 for calendar months.
	BillingDay int
	// Price holds the contract's own terms of price.
	Price Price
	// Clauses lists the clauses in free text.
	Clauses []FreeClause
	// Running says whether the contract has started.
	Running bool
	// Services lists the services, in the contract's order.
	Services []*Service
	// Expires is the next time that the contract's term or one of its levels changes.
	Expires *Instant
}

// Service is one service of a contract.
type Service struct {
	// ID is a name that is unique in the site, in the same form as a contract's ID.
	ID string
	// Name is the service's name within its contract.
	Name string
	// Contract is the name of the service's contract.
	Contract string
	// Kind is one of HTTPService, FTPService, AudioService and BackupService.
	Kind string
	// Protocol is either http or https, for which .IsHTTP is true, or else tls, ftp or tcp, which are
	// relayed as bytes.
	Protocol config.Protocol
	// Direction says which way the service's bandwidth is counted: to-users or to-servers.
	Direction config.Direction
	// Address is where clients connect. A backup may have no address.
	Address *netip.AddrPort
	// Hosts lists the service's host names, in ASCII. A name may start with *.
	Hosts []string
	// Certificate is the certificate that terminates TLS. It is present only for https.
	Certificate *Certificate
	// PassivePorts is an FTP site's range of data ports, such as 30000-30099, or empty for any port.
	PassivePorts string
	// Classes lists the names of the service's request classes.
	Classes []string
	// Credited says whether the customer gets credits for violations.
	Credited bool
	// LimitsOutages says whether any of the service's classes states a longest outage.
	LimitsOutages bool
	// Sessions says whether the service admits whole user sessions.
	Sessions bool
	// Priority is the service's priority for spare capacity. The lower number wins.
	Priority int
	// Pool is the name of the service's pool, or empty if the farm has no pools.
	Pool string
	// Dispatchers lists the names of the dispatchers that carry the service.
	Dispatchers []string
	// Backup is the rotation. It is present only for a backup.
	Backup *Backup
	// Storage is the most storage that any level needs, counting every copy of a backup.
	Storage quantity.Size
	// Reports lists the reports that the customer receives.
	Reports []Report
	// MonthlyUptime is the promise of uptime over each billing month. It is absent if there is none.
	MonthlyUptime *MonthlyUptime
	// Maintenance lists the maintenance windows as text, such as Sun 02:00-04:00 UTC or 2027-03-07 02:00-04:00 UTC.
	Maintenance []string
	// Allowances lists the allowances that count the service's use: its own, and those that it shares.
	Allowances []Allowance
	// CommittedRate is the percentile billing. It is absent if there is none.
	CommittedRate *CommittedRate
	// Levels lists the service levels, in the contract's order.
	Levels []Level
	// InForce is the level that is in force by the calendar. If none is, it has no name and promises nothing.
	InForce Level
	// Objectives lists the objectives that can be followed in the enforcer's metrics, for all levels and classes.
	Objectives []Objective
	// Expires is the next time that the contract's term or the service's level changes.
	Expires *Instant
}

// Certificate names the files of a TLS certificate.
type Certificate struct {
	// File is the absolute path of the certificate and its chain.
	File string
	// Key is the absolute path of the private key, which may be the same file.
	Key string
}

// Backup is the rotation of a backup service.
type Backup struct {
	// Frequency is the time between backups.
	Frequency time.Duration
	// Depth is the number of backups that are kept.
	Depth int
}

// Report is one type of report for one recipient.
type Report struct {
	// Kind is one of Standard, Emergency and Modification.
	Kind string
	// Recipient is a mail address.
	Recipient string
	// Interval is the time between Standard reports, or the shortest time between Emergency reports.
	Interval time.Duration
}

// Level is a service level: some promises, and when they are in force.
type Level struct {
	// Name is the level's name.
	Name string
	// Trigger says what puts the level in force: default, window, constraint or on-call.
	Trigger calendar.Trigger
	// Windows lists the level's weekly windows as text, such as Mon-Fri 09:00-18:00 Europe/London.
	Windows []string
	// When says in a few words when the level is in force.
	When string
	// Constraints lists the conditions under which the level is in force.
	Constraints []string
	Rates
	// Streams is the number of streams that the level carries, or 0 if it has no stream terms.
	Streams int
	// Surge says whether the level has normal and surge terms.
	Surge bool
	// MaximumServiceTime is the longest that a server may take over a request, or 0 if none is promised.
	MaximumServiceTime time.Duration
	// Storage is the size of the hosted data, or of one backup.
	Storage quantity.Size
}

// Rates holds a level's guarantees and maximums.
type Rates struct {
	// GuaranteedBandwidth is the guaranteed bandwidth, or 0 if there is none.
	GuaranteedBandwidth quantity.Bandwidth
	// MaximumBandwidth is the bandwidth limit. It is absent for no limit, and 0 lets nothing through.
	MaximumBandwidth *quantity.Bandwidth
	// GuaranteedThroughput is the guaranteed rate of requests, or 0 if there is none.
	GuaranteedThroughput quantity.Throughput
	// MaximumThroughput is the limit on the rate of requests. It is absent for no limit, and 0 lets nothing through.
	MaximumThroughput *quantity.Throughput
}

// Objective is a service level objective: a ratio of good events to all events that must not fall below a
// target, or else a mean response time.
type Objective struct {
	// ID is a name that is unique in the site, of at most 55 characters.
	ID string
	// Kind is the value of the objective label in the enforcer's metrics, such as bandwidth, throughput,
	// service-time, stall, response, reliability or uptime.
	Kind string
	// Level is the name of the level at which the objective holds, or empty for a class's objective.
	Level string
	// Class is the name of the objective's class, or empty for a level's objective.
	Class string
	// Labels holds the PromQL label matchers, without braces, that select the objective's series.
	Labels string
	// When says in a few words when the objective is in force.
	When string
	// Terms says in a few words what is promised.
	Terms string
	// Target is the lowest acceptable ratio.
	Target quantity.Ratio
	// Window is the running interval over which the objective is judged, or 0 if every event must be good.
	Window time.Duration
	// Mean is the longest acceptable mean response time, or 0 if the objective is a ratio.
	Mean time.Duration
}

// Dispatcher is one dispatcher, with the services that it carries now.
type Dispatcher struct {
	// Name is the dispatcher's address.
	Name string
	// Bandwidth is the most that the dispatcher can carry.
	Bandwidth quantity.Bandwidth
	// Share is the dispatcher's part of the farm's bandwidth until Farm.Expires: its guarantees in force, plus
	// an equal part of the rest. The shares never add up to more than the farm has.
	Share quantity.Bandwidth
	// Services lists the services that have an address and whose contracts are running.
	Services []*Carried
	// Listeners lists the addresses to listen on, with wildcards last.
	Listeners []*Listener
	// Upstreams lists the groups of servers to connect to.
	Upstreams []*Upstream
	// Certificates lists the services' certificates, each once.
	Certificates []Certificate
	// Ranks is the number of different priorities among the services.
	Ranks int
	// Contracts lists the dispatcher's contracts, including those that have not started.
	Contracts []*Contract
	// Expires is the next time that the term or a level of one of those contracts changes.
	Expires *Instant
}

// Carried is a service as one of its dispatchers carries it.
type Carried struct {
	*Service
	// Part is this dispatcher's equal part of the rates of the level in force.
	Part Rates
	// Connections is how many connections can share Part's maximum bandwidth and each get the farm's minimum.
	// It is at least 8, or 0 for no limit.
	Connections int
	// Rank is the position of the service's priority among those on the dispatcher, from 0.
	Rank int
	// Upstream is the ID of the service's upstream, or empty if the farm has no pools.
	Upstream string
	// Listens lists the address of every listener that has the service: its own address, and any narrower
	// address that its wildcard covers.
	Listens []netip.AddrPort
}

// Listener is an address to listen on, with the services that share it.
type Listener struct {
	// ID is a name that is unique on the dispatcher.
	ID string
	// Address is one address, or the wildcard of one IP version. A service on every address has two
	// listeners, 0.0.0.0 and ::.
	Address netip.AddrPort
	// HTTP says whether the listener speaks HTTP, either in the clear or with its services' certificates.
	HTTP bool
	// Services lists the services on the address. There are several only if each names its hosts.
	Services []*Carried
	// Together is the sum of the services' parts.
	Together Rates
	// Rank is the lowest of the services' ranks.
	Rank int
}

// Upstream is a pool as it is reached on one port, by either HTTP or TCP.
type Upstream struct {
	// ID is a name that is unique on the dispatcher.
	ID string
	// Pool is the pool's name.
	Pool string
	// HTTP says whether the upstream speaks HTTP.
	HTTP bool
	// Servers lists the pool's servers.
	Servers []Server
	// QueueTimeout is how long a request may wait for a free slot on a server.
	QueueTimeout time.Duration
}

// Package view is the data that templates see: a site as it stands at one
// instant, with the sums and the sharing out already done.
//
// Every exported field is part of the template format, and its doc tag is its
// line in the reference.
package view

import (
	"net/netip"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// Scope is the dot of a template.
type Scope struct {
	Farm       *Farm       `doc:"The whole site."`
	Dispatcher *Dispatcher `doc:"The file's dispatcher, under dispatcher/."`
	Contract   *Contract   `doc:"The file's contract, under contract/ and service/."`
	Service    *Service    `doc:"The file's service, under service/."`
	Sources    []Source    `doc:"The contracts that the file is about."`
	Expires    *Instant    `doc:"When a level in force or a term next changes, among the file's services. Absent if none ever does."`
	Values     Values      `doc:"The target's values.yaml, then --values, then --set."`
	Gaps       []string    `doc:"A line for each kind of clause in the site that the target cannot express."`
	Enforcer   *Enforcer   `doc:"The plan that the enforcer's own files hold."`
}

// Values are local settings, nested as they are written. A scalar is a string or a bool.
type Values map[string]any

// Instant prints in RFC 3339, in UTC.
type Instant struct{ time.Time }

func (i Instant) String() string { return i.UTC().Format(time.RFC3339) }

// Enforcer is a deployment, and one dispatcher's part of it.
type Enforcer struct {
	Manager    *config.Manager    `doc:"What manager.json holds."`
	Reports    *config.Reports    `doc:"What reports.json holds."`
	Dispatcher *config.Dispatcher `doc:"What dispatcher.json holds, under dispatcher/."`
	Admission  *config.Admission  `doc:"What admission.json holds, under dispatcher/."`
}

// Source is a contract as a file names it.
type Source struct {
	Name   string `doc:"The contract's name."`
	File   string `doc:"Its file, from the site's folder."`
	Digest string `doc:"The SHA-256 of that file."`
}

// Farm is a whole site.
type Farm struct {
	Bandwidth                  quantity.Bandwidth `doc:"All that the farm has."`
	Storage                    *quantity.Size     `doc:"Its storage, if it states any."`
	ClientTimeout              time.Duration      `doc:"How long a user may keep a request waiting."`
	IdleTimeout                time.Duration      `doc:"How long a connection may carry nothing."`
	MinimumConnectionBandwidth quantity.Bandwidth `doc:"The least that a busy connection is to be left with."`
	RetryAfter                 time.Duration      `doc:"How long a refused client is told to wait."`
	Expires                    *Instant           `doc:"When a level in force or a term next changes, anywhere in the site."`
	Dispatchers                []*Dispatcher      `doc:"In the farm's order."`
	Pools                      []*Pool            `doc:"In the farm's order."`
	Contracts                  []*Contract        `doc:"Those that have not ended, in the layout's order."`
}

// Pool is a set of servers.
type Pool struct {
	Name       string               `doc:"Its name."`
	Throughput *quantity.Throughput `doc:"What it can serve, if it says."`
	Servers    []Server             `doc:"As the farm lists them."`
}

// Server is one server of a pool or an upstream.
type Server struct {
	Address     string `doc:"Where it listens. In an upstream, it always has a port."`
	Concurrency int    `doc:"The requests that it can serve at once, or 0 if unsaid. In an upstream, that upstream's even part of them, and at least 1."`
	Standby     bool   `doc:"Whether it is only for when the others are not enough."`
}

// Contract is one that has not ended.
type Contract struct {
	Source
	ID       string        `doc:"A name of its own, of at most 40 lower-case letters, digits and hyphens, which depends only on its name."`
	Customer string        `doc:"The first customer's name."`
	Term     calendar.Term `doc:"Its Start, End and Zone. A date that is left open IsZero."`
	Running  bool          `doc:"Whether it has begun."`
	Services []*Service    `doc:"In the contract's order."`

	Expires *Instant `doc:"When its term or a level of it next changes."`
}

// Service is one service of a contract.
type Service struct {
	ID            string           `doc:"A name of its own in the site, like a contract's."`
	Name          string           `doc:"Its name within its contract."`
	Contract      string           `doc:"Its contract's name."`
	Kind          string           `doc:"HTTPService, FTPService, AudioService or BackupService."`
	Protocol      config.Protocol  `doc:"http or https, for which .IsHTTP is true; or tls, ftp or tcp, which are relayed."`
	Direction     config.Direction `doc:"to-users or to-servers: which way its bandwidth counts."`
	Address       *netip.AddrPort  `doc:"Where users connect. A backup may have none."`
	Hosts         []string         `doc:"The names that it answers to, in ASCII. One may start with *."`
	Certificate   *Certificate     `doc:"What ends its TLS, for https."`
	PassivePorts  string           `doc:"An FTP site's data ports, such as 30000-30099, or empty for any."`
	Classes       []string         `doc:"The names of its request classes."`
	Credited      bool             `doc:"Whether violations earn its customer credits."`
	LimitsOutages bool             `doc:"Whether a class of it has a longest outage."`
	Sessions      bool             `doc:"Whether its users are admitted by the session."`
	Priority      int              `doc:"The lower wins."`
	Pool          string           `doc:"Its pool's name, or empty if the farm has none."`
	Dispatchers   []string         `doc:"The names of those that carry it."`
	Backup        *Backup          `doc:"Its rotation, if it is a backup."`
	Storage       quantity.Size    `doc:"The most storage that any level takes, with all the copies of a backup."`
	Reports       []Report         `doc:"The reports that it sends."`
	Levels        []Level          `doc:"In the contract's order."`
	InForce       Level            `doc:"The level that the calendar has in force. With none, it has no name and promises nothing."`
	Objectives    []Objective      `doc:"Everything about it that is measured, at every level."`
	Expires       *Instant         `doc:"When its term or its level next changes."`
}

// Certificate is the files of one.
type Certificate struct {
	File string `doc:"The absolute path of the certificate and its chain."`
	Key  string `doc:"That of the key, which may be the same."`
}

// Backup is a rotation.
type Backup struct {
	Frequency time.Duration `doc:"The time between backups."`
	Depth     int           `doc:"How many are kept."`
}

// Report is one report.
type Report struct {
	Kind      string        `doc:"Standard, Emergency or Modification."`
	Recipient string        `doc:"A mail address."`
	Interval  time.Duration `doc:"The time between them, or the least."`
}

// Level is a set of promises.
type Level struct {
	Name        string           `doc:"Its name."`
	Trigger     calendar.Trigger `doc:"default, window, constraint or on-call."`
	Windows     []string         `doc:"Each in a few words: Mon-Fri 09:00-18:00 Europe/London."`
	When        string           `doc:"When it is in force, in a few words."`
	Constraints []string         `doc:"Its conditions."`
	Rates
	Streams            int           `doc:"How many streams it carries, or 0 if it has none."`
	Surge              bool          `doc:"Whether it has normal and surge terms."`
	MaximumServiceTime time.Duration `doc:"0 if there is none."`
	Storage            quantity.Size `doc:"Of the data, or of one backup."`
}

// Rates are what is guaranteed and allowed. A maximum that is absent is no limit,
// and one of 0 lets nothing through.
type Rates struct {
	GuaranteedBandwidth  quantity.Bandwidth   `doc:"0 if there is none."`
	MaximumBandwidth     *quantity.Bandwidth  `doc:"Absent for no limit."`
	GuaranteedThroughput quantity.Throughput  `doc:"0 if there is none."`
	MaximumThroughput    *quantity.Throughput `doc:"Absent for no limit."`
}

// Objective is a ratio of good events to all, which must not fall below a target.
type Objective struct {
	ID     string         `doc:"A name of its own in the site, of at most 55 characters."`
	Kind   string         `doc:"Its objective label in the enforcer's metrics: bandwidth, throughput, service-time, stall, response, reliability or uptime."`
	Level  string         `doc:"The level at which it holds, or empty for a class's."`
	Class  string         `doc:"The class that it is for, or empty for a level's."`
	Labels string         `doc:"The labels of its series in the enforcer's metrics, as PromQL has them within braces."`
	When   string         `doc:"When that level is in force, in a few words."`
	Terms  string         `doc:"What is promised, in a few words."`
	Target quantity.Ratio `doc:"The least acceptable ratio."`
	Window time.Duration  `doc:"The running interval over which it is judged, or 0 if each event is."`
	Mean   time.Duration  `doc:"If not 0, the objective is no ratio, but that the mean response is at most this."`
}

// Dispatcher is one dispatcher with what it carries now.
type Dispatcher struct {
	Name         string             `doc:"Its address."`
	Bandwidth    quantity.Bandwidth `doc:"The most that it can carry."`
	Share        quantity.Bandwidth `doc:"Its part of the farm until Farm.Expires: its guarantees in force, and an even part of the rest. The shares never add up to more than the farm."`
	Services     []*Carried         `doc:"Those of running contracts that have an address."`
	Listeners    []*Listener        `doc:"The addresses to listen on, wildcards last."`
	Upstreams    []*Upstream        `doc:"The groups of servers to connect to."`
	Certificates []Certificate      `doc:"Those of its services, each once."`
	Ranks        int                `doc:"How many different priorities its services have."`

	Contracts []*Contract `doc:"Its contracts, running or not."`
	Expires   *Instant    `doc:"When a term or a level of one of them next changes."`
}

// Carried is a service on one of its dispatchers.
type Carried struct {
	*Service
	Part        Rates            `doc:"This dispatcher's even part of the level in force."`
	Connections int              `doc:"How many can share the part's maximum bandwidth and each have the farm's minimum; at least 8, or 0 for no limit."`
	Rank        int              `doc:"Its place among the dispatcher's priorities, from 0."`
	Upstream    string           `doc:"The ID of its upstream, or empty if the farm has no pool."`
	Listens     []netip.AddrPort `doc:"Every listener that has it: its own, and those within its wildcard."`
}

// Listener is an address with the services that share it.
type Listener struct {
	ID       string         `doc:"A name of its own on the dispatcher."`
	Address  netip.AddrPort `doc:"One address, or the wildcard of one family. Every address is both 0.0.0.0 and ::."`
	HTTP     bool           `doc:"Whether it speaks HTTP, in the clear or with its services' certificates."`
	Services []*Carried     `doc:"Several only if each names its hosts."`
	Together Rates          `doc:"The sum of their parts."`
	Rank     int            `doc:"The lowest of their ranks."`
}

// Upstream is a pool as it is reached on one port and in one way.
type Upstream struct {
	ID           string        `doc:"A name of its own on the dispatcher."`
	Pool         string        `doc:"The pool's name."`
	HTTP         bool          `doc:"Whether it speaks HTTP."`
	Servers      []Server      `doc:"The pool's servers."`
	QueueTimeout time.Duration `doc:"How long a request may wait for a slot."`
}

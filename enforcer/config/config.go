// Package config is the format of the files that esla generates for its
// enforcer, which reads nothing else. Bandwidths are in bytes per second.
package config

import (
	"net/netip"
	"path"
	"slices"
	"strings"
	"time"

	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
)

// Version is the format version that this esla writes, and the highest it reads.
const Version = 1

// The names of the generated files. The last two are in each DispatcherFolder.
const (
	ManagerFile    = "manager.json"
	ReportsFile    = "reports.json"
	DispatcherFile = "dispatcher.json"
	AdmissionFile  = "admission.json"
)

// DispatcherFolder gives the folder of a dispatcher's files. Windows allows no
// colon in it, and no host name has a plus.
func DispatcherFolder(name string) string {
	return path.Join("dispatchers", strings.ReplaceAll(name, ":", "+"))
}

// Deployment is all the files of one site.
type Deployment struct {
	Manager     Manager
	Dispatchers []Dispatcher
	// Admissions has an entry for each of Dispatchers.
	Admissions []Admission
	Reports    Reports
}

// Header starts every file.
type Header struct {
	Version int `json:"version"`
	// Generation is a digest that files generated together have in common.
	Generation string `json:"generation"`
}

// Manager is what the manager needs to divide the farm.
type Manager struct {
	Header
	Bandwidth   quantity.Bandwidth  `json:"bandwidth"`
	Poll        Duration            `json:"poll"`
	Dispatchers []ManagedDispatcher `json:"dispatchers"`
	Pools       []Pool              `json:"pools"`
	Services    []ManagedService    `json:"services"`
	// Unenforced has a line for each kind of clause that the enforcer does not keep.
	Unenforced []string `json:"unenforced"`
}

// ManagedDispatcher is a dispatcher with the most that it may carry.
type ManagedDispatcher struct {
	Name      string             `json:"name"`
	Bandwidth quantity.Bandwidth `json:"bandwidth"`
}

// ManagedService is a service with the dispatchers that carry it. A service
// with no address has none.
type ManagedService struct {
	Terms
	Dispatchers []string `json:"dispatchers"`
	Pool        string   `json:"pool"`
}

// Dispatcher is what one dispatcher needs to carry its services.
type Dispatcher struct {
	Header
	ManagedDispatcher
	ControlPort uint16    `json:"controlPort"`
	Poll        Duration  `json:"poll"`
	Pools       []Pool    `json:"pools"`
	Services    []Service `json:"services"`
}

// Protocol is how a service's traffic is proxied.
type Protocol string

// The protocols. HTTPS is ended at the dispatcher, and TLS is passed through.
const (
	HTTP  Protocol = "http"
	HTTPS Protocol = "https"
	TLS   Protocol = "tls"
	FTP   Protocol = "ftp"
	TCP   Protocol = "tcp"
)

// IsHTTP reports whether the dispatcher sees requests, and not only bytes.
func (p Protocol) IsHTTP() bool { return p == HTTP || p == HTTPS }

// Direction is the way in which a service's bandwidth is counted.
type Direction string

// The directions.
const (
	ToUsers   Direction = "to-users"
	ToServers Direction = "to-servers"
)

// Service is a service as a dispatcher carries it.
type Service struct {
	Terms
	// SharedBy is the number of dispatchers that carry it.
	SharedBy  int            `json:"sharedBy"`
	Protocol  Protocol       `json:"protocol"`
	Direction Direction      `json:"direction"`
	Listen    netip.AddrPort `json:"listen"`
	Hosts     []string       `json:"hosts"`
	// Pool is empty if the farm has none.
	Pool string `json:"pool"`
	// Certificate is for HTTPS. PassivePorts, the first and the last, are for FTP, and zero for any.
	Certificate  Certificate `json:"certificate,omitzero"`
	PassivePorts [2]uint16   `json:"passivePorts,omitzero"`
}

// Certificate names the PEM files of a certificate and its key, which may be one file.
type Certificate struct {
	File string `json:"file"`
	Key  string `json:"key"`
}

// ServiceID names a service within a site.
type ServiceID struct {
	Contract string `json:"contract"`
	Service  string `json:"service"`
}

// String gives both names.
func (id ServiceID) String() string { return id.Contract + " / " + id.Service }

// Terms are what a service is promised of bandwidth, and when.
type Terms struct {
	ServiceID
	Priority int           `json:"priority"`
	Term     calendar.Term `json:"term"`
	Levels   []Level       `json:"levels"`
}

// Level is the bandwidth of one service level.
type Level struct {
	Name string `json:"name"`
	calendar.Timing
	Constraints []string `json:"constraints,omitempty"`
	// Hold is how long they must have held, or failed, for the level to change.
	Hold      Duration           `json:"hold,omitzero"`
	Guarantee quantity.Bandwidth `json:"guarantee"`
	// Maximum is nil for no limit.
	Maximum *quantity.Bandwidth `json:"maximum,omitempty"`
}

// Limit gives the level's maximum, which may be quantity.Unlimited.
func (l Level) Limit() quantity.Bandwidth {
	if l.Maximum == nil {
		return quantity.Unlimited
	}
	return *l.Maximum
}

// Schedule gives the timing of each level.
func (t *Terms) Schedule() calendar.Schedule {
	schedule := make(calendar.Schedule, len(t.Levels))
	for i := range t.Levels {
		schedule[i] = t.Levels[i].Timing
	}
	return schedule
}

// Index gives the place of a level, or calendar.NoLevel.
func (t *Terms) Index(level string) int {
	return slices.IndexFunc(t.Levels, func(l Level) bool { return l.Name == level })
}

// LevelAt gives the level in force, where the service has been switched to one or to
// "", and whether the contract is running at all. Where no level is in force, it gives
// one with no name, no guarantee and no limit.
func (t *Terms) LevelAt(at time.Time, switched string) (level Level, running bool) {
	if !t.Term.Covers(at) {
		return Level{Maximum: new(quantity.Bandwidth)}, false
	}
	if i := t.Schedule().InForce(calendar.At(at), t.Index(switched)); i != calendar.NoLevel {
		level = t.Levels[i]
	}
	return level, true
}

// Duration is a length of time, written as in the documents: "10 min".
type Duration time.Duration

func (d Duration) format() string { return quantity.FormatDuration(time.Duration(d)) }

func (d Duration) seconds() float64 { return time.Duration(d).Seconds() }

// MarshalText gives the duration with its unit.
func (d Duration) MarshalText() ([]byte, error) {
	return []byte(d.format()), nil
}

// UnmarshalText reads what quantity.ParseDuration does.
func (d *Duration) UnmarshalText(text []byte) error {
	duration, err := quantity.ParseDuration(string(text))
	*d = Duration(duration)
	return err
}

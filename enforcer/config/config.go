// Package config defines the files that esla generate writes for the enforcer, and loads them.
//
// The enforcer reads these files only, and never a contract. A [Deployment] holds all the files of one
// site. The package also has the table of objective kinds, which says how each [Objective] is judged.
//
// Bandwidths are in bytes per second. A default in a field's comment is the value that esla generate
// writes when the documents state none; [Load] fills in no defaults.
package config

import (
	"net/netip"
	"path"
	"strings"
	"time"

	"example.com/esla/model/quantity"
)

// Version is the format version that this esla writes, and the highest that it reads.
const Version = 1

// The names of the generated files. The last two are in each DispatcherFolder.
const (
	ManagerFile    = "manager.json"
	ReportsFile    = "reports.json"
	BillingFile    = "billing.json"
	DispatcherFile = "dispatcher.json"
	AdmissionFile  = "admission.json"
)

// DispatcherFolder returns the folder of a dispatcher's files. The colons of an IPv6 address become plus
// signs, because Windows allows no colon in a file name and no host name contains a plus.
func DispatcherFolder(name string) string {
	return path.Join("dispatchers", strings.ReplaceAll(name, ":", "+"))
}

// Deployment holds all the generated files of one site.
type Deployment struct {
	Manager     Manager
	Dispatchers []Dispatcher
	// Admissions has an entry for each of Dispatchers, in the same order.
	Admissions []Admission
	Reports    Reports
	Billing    Billing `json:",omitzero"`
}

// Header is the start of every generated file.
type Header struct {
	// Version is the file's format version.
	Version int `json:"version"`
	// Generation is a digest that is the same in all files that were generated together.
	Generation string `json:"generation"`
}

// Manager is the content of ManagerFile: what the manager needs to divide the farm among the services.
type Manager struct {
	Header
	// Bandwidth is the capacity of the whole farm.
	Bandwidth quantity.Bandwidth `json:"bandwidth"`
	// Poll is the longest time between two allocations of the farm. The manager allocates at least four
	// times a second anyway, so only a shorter time has any effect. Default: 20 s.
	Poll        Duration            `json:"poll"`
	Dispatchers []ManagedDispatcher `json:"dispatchers"`
	Pools       []Pool              `json:"pools"`
	Services    []ManagedService    `json:"services"`
	// Unenforced has a line for each kind of clause in the site that the enforcer cannot enforce.
	Unenforced []string `json:"unenforced"`
}

// ManagedDispatcher is a dispatcher (a reverse proxy in front of the pools) as the manager knows it.
type ManagedDispatcher struct {
	// Name is the dispatcher's IP address or DNS name.
	Name string `json:"name"`
	// Bandwidth is the most that the dispatcher may carry. Default: the farm's bandwidth.
	Bandwidth quantity.Bandwidth `json:"bandwidth"`
}

// ManagedService is a service as the manager knows it.
type ManagedService struct {
	Terms
	// Dispatchers names the dispatchers that carry the service. A service with no address has none.
	Dispatchers []string `json:"dispatchers"`
	// Pool names the service's backend pool. It is empty if the farm has no pools.
	Pool string `json:"pool"`
}

// Dispatcher is the content of DispatcherFile: what one dispatcher needs to proxy its services.
type Dispatcher struct {
	Header
	ManagedDispatcher
	// ControlPort is the loopback port on which esla dispatcher serves its status and metrics. Default: 18001.
	ControlPort uint16 `json:"controlPort"`
	// Poll is the longest time between two reports to the manager. The dispatcher reports at least twice a
	// second anyway, so only a shorter time has any effect. Default: 5 s.
	Poll Duration `json:"poll"`
	// Pools is a copy of the manager's pools.
	Pools    []Pool    `json:"pools"`
	Services []Service `json:"services"`
}

// Protocol says how a service's traffic is proxied.
type Protocol string

// The protocols. The dispatcher terminates TLS for HTTPS, and passes it through for TLS.
const (
	HTTP  Protocol = "http"
	HTTPS Protocol = "https"
	TLS   Protocol = "tls"
	FTP   Protocol = "ftp"
	TCP   Protocol = "tcp"
)

// IsHTTP reports whether the dispatcher sees the protocol's requests, and not only its bytes.
func (p Protocol) IsHTTP() bool { return p == HTTP || p == HTTPS }

// Direction says which way a service's bandwidth is counted.
type Direction string

// The directions.
const (
	ToUsers   Direction = "to-users"   // from backends to clients
	ToServers Direction = "to-servers" // from clients to backends, as for a backup
)

// Service is a service as one dispatcher proxies it.
type Service struct {
	Terms
	// SharedBy is the number of dispatchers that carry the service. It is at least 1.
	SharedBy  int       `json:"sharedBy"`
	Protocol  Protocol  `json:"protocol"`
	Direction Direction `json:"direction"`
	// Listen is the address that clients connect to.
	Listen netip.AddrPort `json:"listen"`
	// Hosts lists the host names that select the service. A name may start with "*.". Default: any name.
	Hosts []string `json:"hosts"`
	// Pool names the service's backend pool. It is empty if the farm has no pools.
	Pool string `json:"pool"`
	// Certificate is set for HTTPS only.
	Certificate Certificate `json:"certificate,omitzero"`
	// PassivePorts holds the first and the last port for FTP data connections. Default: zero, for any free port.
	PassivePorts [2]uint16 `json:"passivePorts,omitzero"`
}

// Certificate names the PEM files of a certificate and of its private key, which may be the same file.
type Certificate struct {
	File string `json:"file"`
	Key  string `json:"key"`
}

// Duration is a length of time that JSON holds as the documents write it, such as "10 min".
type Duration time.Duration

func (d Duration) format() string { return quantity.FormatDuration(time.Duration(d)) }

func (d Duration) seconds() float64 { return time.Duration(d).Seconds() }

// MarshalText returns the duration with its unit.
func (d Duration) MarshalText() ([]byte, error) {
	return []byte(d.format()), nil
}

// UnmarshalText accepts the same forms as quantity.ParseDuration.
func (d *Duration) UnmarshalText(text []byte) error {
	duration, err := quantity.ParseDuration(string(text))
	*d = Duration(duration)
	return err
}

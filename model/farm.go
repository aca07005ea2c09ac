package model

import (
	"time"

	"example.com/esla/internal/base/address"
	"example.com/esla/internal/queueing"
	"example.com/esla/model/quantity"
	"example.com/esla/schema"
)

// Farm is what a provider has to sell: bandwidth, storage, dispatchers and backend pools, with their prices.
type Farm struct {
	At        schema.Position
	Bandwidth Stated[quantity.Bandwidth]
	// InBits says that the provider states bandwidth in bits, not bytes.
	InBits  bool
	Storage Stated[quantity.Size]
	// Poll is the longest interval between the manager's allocations of the farm's bandwidth.
	Poll time.Duration
	// MinimumConnectionBandwidth and RetryAfter are the settings of connection admission.
	MinimumConnectionBandwidth quantity.Bandwidth
	RetryAfter                 time.Duration
	// ClientTimeout is for a client that stalls during a request, and IdleTimeout for a connection with no traffic.
	ClientTimeout, IdleTimeout time.Duration

	// Mail is zero if the farm has no mail server.
	Mail Mail

	Dispatchers []Dispatcher
	Pools       []Pool
	// Rates is nil if the farm has no rate card, or a faulty one.
	Rates *RateCard
	// Faulty says that a fault may have hidden part of the farm, and PoolsUnknown that the hidden part may be a pool.
	Faulty, PoolsUnknown bool
}

// Dispatcher is a proxy that traffic passes through.
type Dispatcher struct {
	Address Stated[string]
	Port    uint16
	// Poll is the longest interval between the dispatcher's reports to the manager.
	Poll      time.Duration
	Bandwidth Stated[quantity.Bandwidth]
}

// Pool is a backend pool: a set of servers that can stand in for each other.
type Pool struct {
	Name Stated[string]
	// Throughput is the rate of requests of StandardWeight that the whole pool can serve, as measured by Benchmark.
	Throughput Stated[quantity.Throughput]
	Benchmark  string
	Servers    []Server

	// Utility is "minimum" or "sum": the combination of the classes' utilities that their shares maximise.
	Utility             string
	Cycle, QueueTimeout time.Duration
	QueueLength         int
	Policies
}

// Slots returns the total concurrency of the servers, or 0 if any of them does not state its concurrency.
func (p *Pool) Slots() int { return queueing.Slots(p.QueueingModel().Servers) }

// ServiceTime returns the mean seconds that a request of StandardWeight takes on an idle server, or 0 if the pool does
// not state its throughput.
func (p *Pool) ServiceTime() float64 { return p.QueueingModel().ServiceTime(StandardWeight) }

// QueueingModel returns the pool in the form that the queueing formulas take.
func (p *Pool) QueueingModel() queueing.Pool {
	servers := make([]queueing.Server, len(p.Servers))
	for i, server := range p.Servers {
		servers[i] = queueing.Server{Concurrency: server.Concurrency, Standby: server.Standby}
	}
	return queueing.Pool{Servers: servers, Throughput: p.Throughput.Value, ProcessorSharing: p.ProcessorSharing}
}

// Server is one backend of a pool.
type Server struct {
	Address Stated[address.Server]
	// Concurrency is zero if it is not stated.
	Concurrency int
	Standby     bool
}

func decodeFarm(root *schema.Node) *Farm {
	network := root.Child("Communications")
	return &Farm{
		At:                         root.At,
		Bandwidth:                  read(network.Child("AggregateBandwidth"), quantity.ParseBandwidth),
		InBits:                     quantity.InBits(text(network.Child("AggregateBandwidth")).Value),
		Storage:                    read(root.Child("Storage"), quantity.ParseSize),
		Poll:                       duration(network.Child("GlobalPolling")),
		MinimumConnectionBandwidth: read(network.Child("MinimumConnectionBandwidth"), quantity.ParseBandwidth).Value,
		RetryAfter:                 duration(network.Child("RetryAfter")),
		ClientTimeout:              duration(network.Child("ClientTimeout")),
		IdleTimeout:                duration(network.Child("IdleTimeout")),
		Dispatchers:                each(network.Child("NetworkDispatchers"), "ND", decodeDispatcher),
		Pools:                      each(root.Child("Pools"), "Pool", decodePool),
		Mail:                       decodeMail(root.Child("Mail")),
		Rates:                      decodeRateCard(root.Child("RateCard")),
		Faulty:                     root.Faulty,
		PoolsUnknown:               root.Faulty && faulty(root.Child("Pools")),
	}
}

// Mail is an SMTP server. PasswordFile and Authority are absolute paths, or empty.
type Mail struct{ Server, Security, From, User, PasswordFile, Authority string }

func decodeMail(node *schema.Node) Mail {
	if faulty(node) {
		return Mail{}
	}
	file := func(name string) string {
		if stated := statedPath(node.Attribute(name)); stated.Given() {
			return absolute(stated.Value)
		}
		return ""
	}
	security := text(node.Attribute("Security")).Value
	defaultPorts := map[string]uint16{"starttls": 587, "tls": 465, "none": 25}
	return Mail{
		Server:       read(node.Attribute("Server"), address.ParseServer).Value.For(defaultPorts[security]),
		Security:     security,
		From:         text(node.Attribute("From")).Value,
		User:         text(node.Attribute("User")).Value,
		PasswordFile: file("PasswordFile"),
		Authority:    file("Authority"),
	}
}

func decodeDispatcher(node *schema.Node) Dispatcher {
	return Dispatcher{
		Address:   read(node.Child("NdAddr"), address.ParseMachine),
		Port:      read(node.Child("NdPort"), address.ParsePort).Value,
		Poll:      duration(node.Child("NdPoll")),
		Bandwidth: read(node.Child("NdBandwidth"), quantity.ParseBandwidth),
	}
}

func decodePool(node *schema.Node) Pool {
	return Pool{
		Name:         text(node.Attribute("Name")),
		Throughput:   read(node.Attribute("Throughput"), quantity.ParseThroughput),
		Benchmark:    text(node.Attribute("Benchmark")).Value,
		Utility:      text(node.Attribute("Utility")).Value,
		Cycle:        duration(node.Attribute("Cycle")),
		QueueTimeout: duration(node.Attribute("QueueTimeout")),
		QueueLength:  count(node.Attribute("QueueLength")).Value,
		Policies:     decodePolicies(node),
		Servers:      each(node, "Server", decodeServer),
	}
}

func decodeServer(node *schema.Node) Server {
	return Server{
		Address:     read(node.Attribute("Address"), address.ParseServer),
		Concurrency: count(node.Attribute("Concurrency")).Value,
		Standby:     text(node.Attribute("Standby")).Value == "yes",
	}
}

// Pool returns the pool with the given name, or nil.
func (f *Farm) Pool(name string) *Pool {
	for i := range f.Pools {
		if f.Pools[i].Name.Value == name {
			return &f.Pools[i]
		}
	}
	return nil
}

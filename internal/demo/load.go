package demo

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"example.com/esla/enforcer"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/terminal"
	"example.com/esla/internal/demo/traffic"
	"example.com/esla/model/quantity"
)

// serviceCount is the number of services in the sample's layout. Arrays of this length are in the deployment's order.
const serviceCount = 4

// connections has the number of connections that each service's clients open when it is busy.
var connections = [serviceCount]int{2, 4, 24, 1}

// scenario is one phase of the demo, in which some of the services are busy.
type scenario struct {
	caption string
	busy    [serviceCount]bool
}

var scenarios = []scenario{
	{
		caption: "Three compete. Spare bandwidth goes by priority, not by connections.",
		busy:    [serviceCount]bool{true, true, true, false},
	},
	{
		caption: "Dragon Radio becomes active, and takes back the guarantee that it had lent.",
		busy:    [serviceCount]bool{true, true, true, true},
	},
	{
		caption: "Bottomless Biscuits leaves, and the next in line gets its share.",
		busy:    [serviceCount]bool{true, false, true, true},
	},
}

// loadGenerator starts and stops a group of downloading clients for each of the sample's services.
type loadGenerator struct {
	// ctx ends with the demo, or with errClientFailed if a client fails.
	ctx      context.Context
	cancel   context.CancelCauseFunc
	services []config.Service
	clients  []*traffic.ClientGroup
	// stopClients has a function for each service whose clients are running, and nil for the others.
	stopClients [serviceCount]context.CancelFunc
}

var errClientFailed = errors.New("a client failed")

func newLoadGenerator(ctx context.Context, deployment *config.Deployment) *loadGenerator {
	g := &loadGenerator{}
	g.ctx, g.cancel = context.WithCancelCause(ctx)
	for _, dispatcher := range deployment.Dispatchers {
		g.services = append(g.services, dispatcher.Services...)
	}
	for i, service := range g.services {
		g.clients = append(g.clients, &traffic.ClientGroup{Address: service.Listen, Connections: connections[i]})
	}
	return g
}

// switchTo starts and stops clients to match a scenario. Clients that stay busy keep their connections.
func (g *loadGenerator) switchTo(s scenario) {
	for i, busy := range s.busy {
		running := g.stopClients[i] != nil
		if busy && !running {
			ctx, stop := context.WithCancel(g.ctx)
			g.stopClients[i] = stop
			g.clients[i].Start(ctx, func(err error) { g.cancel(fmt.Errorf("%w: %w", errClientFailed, err)) })
		} else if !busy && running {
			g.stopClients[i]()
			g.stopClients[i] = nil
		}
	}
}

// runScenarios measures each scenario in turn, and prints its results.
func (d *demo) runScenarios(load *loadGenerator, deployment *config.Deployment) error {
	for _, s := range scenarios {
		load.switchTo(s)
		fmt.Fprintf(d.out, "   %s\n\n", s.caption)
		rates, err := d.measure(load.ctx, load.clients)
		if err != nil {
			return err
		}
		d.printTable(deployment, load.services, s, rates)
	}
	return nil
}

// measure waits for the traffic to settle, and then returns each client group's mean bandwidth over measureTime. On a
// terminal it shows a progress bar.
func (d *demo) measure(ctx context.Context, clients []*traffic.ClientGroup) ([]quantity.Bandwidth, error) {
	const (
		warmUpSteps   = 5
		measuredSteps = 25
		totalSteps    = warmUpSteps + measuredSteps
	)
	showProgress := terminal.IsInteractive(d.out)
	if showProgress {
		defer fmt.Fprint(d.out, "\r\x1b[K")
	}
	var start traffic.Measurement
	for step := range totalSteps {
		if step == warmUpSteps {
			start = traffic.StartMeasurement(clients)
		}
		if showProgress {
			fmt.Fprintf(d.out, "\r   measuring [%-*s]", totalSteps, strings.Repeat("=", step+1))
		}
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-time.After(d.measureTime / measuredSteps):
		}
	}
	return start.Rates(), nil
}

// printTable prints each service's terms, the bandwidth that they promise in a scenario, and the measured bandwidth.
func (d *demo) printTable(
	deployment *config.Deployment, services []config.Service, s scenario, measured []quantity.Bandwidth,
) {
	const row = "   %-20s %8s %5s %9s %7s %8s %8s\n"
	megabytes := func(b quantity.Bandwidth) string { return fmt.Sprintf("%.2f", float64(b)/1e6) }
	busy := map[config.ServiceID]bool{}
	for i, service := range services {
		busy[service.ServiceID] = s.busy[i]
	}
	promised := enforcer.Due(&deployment.Manager, busy, time.Now())

	fmt.Fprintf(d.out, row, "MB/s", "priority", "conns", "guarantee", "maximum", "promised", "measured")
	var totalPromised, totalMeasured quantity.Bandwidth
	for i, service := range services {
		level, _ := service.LevelAt(time.Now(), "")
		open := 0
		if s.busy[i] {
			open = connections[i]
		}
		fmt.Fprintf(d.out, row, service.Contract, strconv.Itoa(service.Priority), strconv.Itoa(open),
			megabytes(level.Guarantee), megabytes(level.Limit()),
			megabytes(promised[service.ServiceID]), megabytes(measured[i]))
		totalPromised += promised[service.ServiceID]
		totalMeasured += measured[i]
	}
	fmt.Fprintf(d.out, row+"\n", "The farm", "", "", "",
		megabytes(deployment.Manager.Bandwidth), megabytes(totalPromised), megabytes(totalMeasured))
}

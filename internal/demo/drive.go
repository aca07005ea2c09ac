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

// load is one scene: which of the sample's services are busy.
type load struct {
	story string
	busy  [4]bool
}

var (
	connections = [4]int{2, 4, 24, 1}
	loads       = []load{
		{"Three compete. Spare bandwidth goes by priority, not by connections.", [4]bool{true, true, true, false}},
		{"Dragon Radio wakes, and takes back the guarantee that it had lent.", [4]bool{true, true, true, true}},
		{"Bottomless Biscuits leaves, and the next in line gets its share.", [4]bool{true, false, true, true}},
	}
)

// stage has a crowd for each of the sample's services. Its ctx ends if one of them fails.
type stage struct {
	ctx      context.Context
	fail     context.CancelCauseFunc
	services []config.Service
	crowds   []*traffic.Crowd
	leave    [len(connections)]context.CancelFunc
}

var errCrowd = errors.New("a client failed")

func newStage(ctx context.Context, deployment *config.Deployment) *stage {
	s := &stage{}
	s.ctx, s.fail = context.WithCancelCause(ctx)
	for _, dispatcher := range deployment.Dispatchers {
		for _, service := range dispatcher.Services {
			s.crowds = append(s.crowds, &traffic.Crowd{Address: service.Listen, Connections: connections[len(s.services)]})
			s.services = append(s.services, service)
		}
	}
	return s
}

func (s *stage) set(load load) {
	for i, busy := range load.busy {
		if busy && s.leave[i] == nil {
			var stay context.Context
			stay, s.leave[i] = context.WithCancel(s.ctx)
			s.crowds[i].Start(stay, func(err error) { s.fail(fmt.Errorf("%w: %w", errCrowd, err)) })
		} else if !busy && s.leave[i] != nil {
			s.leave[i]()
			s.leave[i] = nil
		}
	}
}

func (d *demo) drive(stage *stage, deployment *config.Deployment) error {
	for _, load := range loads {
		stage.set(load)
		fmt.Fprintf(d.out, "   %s\n\n", load.story)
		rates, err := d.measure(stage.ctx, stage.crowds)
		if err != nil {
			return err
		}
		d.table(deployment, stage.services, load, rates)
	}
	return nil
}

// measure lets a new load settle, and then times it.
func (d *demo) measure(ctx context.Context, crowds []*traffic.Crowd) ([]quantity.Bandwidth, error) {
	const settling, steps = 5, 30
	var mark traffic.Mark
	if terminal.Is(d.out) {
		defer fmt.Fprint(d.out, "\r\x1b[K")
	}
	for step := range steps {
		if step == settling {
			mark = traffic.MarkNow(crowds)
		}
		if terminal.Is(d.out) {
			fmt.Fprintf(d.out, "\r   measuring [%-*s]", steps, strings.Repeat("=", step+1))
		}
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-time.After(d.measuring / (steps - settling)):
		}
	}
	return mark.Rates(), nil
}

func (d *demo) table(deployment *config.Deployment, services []config.Service, load load, rates []quantity.Bandwidth) {
	const row = "   %-20s %8s %5s %9s %7s %8s %8s\n"
	megabytes := func(b quantity.Bandwidth) string { return fmt.Sprintf("%.2f", float64(b)/1e6) }
	busy := map[config.ServiceID]bool{}
	for i, service := range services {
		busy[service.ServiceID] = load.busy[i]
	}
	due := enforcer.Due(&deployment.Manager, busy, time.Now())

	fmt.Fprintf(d.out, row, "MB/s", "priority", "conns", "guarantee", "maximum", "promised", "measured")
	var allDue, allMeasured quantity.Bandwidth
	for i, service := range services {
		level, _ := service.LevelAt(time.Now(), "")
		open := 0
		if load.busy[i] {
			open = connections[i]
		}
		fmt.Fprintf(d.out, row, service.Contract, strconv.Itoa(service.Priority), strconv.Itoa(open),
			megabytes(level.Guarantee), megabytes(level.Limit()), megabytes(due[service.ServiceID]), megabytes(rates[i]))
		allDue += due[service.ServiceID]
		allMeasured += rates[i]
	}
	fmt.Fprintf(d.out, row+"\n", "The farm", "", "", "", megabytes(deployment.Manager.Bandwidth), megabytes(allDue), megabytes(allMeasured))
}

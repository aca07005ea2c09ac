package planner

import (
	"fmt"
	"maps"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/policy"
	"example.com/esla/enforcer/internal/queue"
	"example.com/esla/model/quantity"
)

func TestSlotsChangeHandsOnlyOnceTheyAreGivenUp(t *testing.T) {
	p := New(&config.Pool{Servers: []config.Server{{Concurrency: 10}}}, []string{"a", "b"})
	latest := map[string]queue.Plan{}
	for i, step := range []struct {
		from         string
		demand, busy int
		wantA, wantB int
	}{
		{from: "a", demand: 50, busy: 0, wantA: 10, wantB: 0},
		{from: "a", demand: 50, busy: 10, wantA: 10, wantB: 0},
		{from: "b", demand: 50, busy: 0, wantA: 5, wantB: 0},
		{from: "a", demand: 50, busy: 10, wantA: 5, wantB: 0},
		{from: "a", demand: 50, busy: 7, wantA: 5, wantB: 3},
		{from: "a", demand: 50, busy: 5, wantA: 5, wantB: 5},
	} {
		report := queue.Report{Plan: latest[step.from].Number, Want: step.demand, Busy: []int{step.busy}}
		plans, _ := p.HandleReport(step.from, report)
		maps.Copy(latest, plans)
		a := latest["a"].Slots[0]
		b := latest["b"].Slots[0]
		if a != step.wantA || b != step.wantB {
			t.Errorf("after step %d a and b have %d and %d slots, want %d and %d", i, a, b, step.wantA, step.wantB)
		}
	}
}

// BenchmarkCycle plans 200 classes with objectives over 1,000 slots on 10 servers,
// and reports the time taken as a percentage of a 5 s cycle.
func BenchmarkCycle(b *testing.B) {
	for _, utility := range []config.Utility{config.Minimum, config.Sum} {
		b.Run(string(utility), func(b *testing.B) {
			const cycle = 5 * time.Second
			pool := &config.Pool{Utility: utility, Cycle: config.Duration(cycle)}
			measured := &queue.Measurements{Interval: cycle, Servers: make([]queue.ServerStats, 10)}
			for range measured.Servers {
				pool.Servers = append(pool.Servers, config.Server{Concurrency: 100})
			}
			for i := range 200 {
				const hold = 100 * time.Millisecond
				perServer := 10 + i%20
				use := queue.FlowStats{
					Class:    config.ClassID{Class: fmt.Sprint(i)},
					Arrived:  10 * perServer,
					Hold:     hold,
					Response: time.Duration(20*perServer) * hold,
					Objective: config.Response{
						Within:     config.Duration(time.Duration(2+i%5) * hold),
						Importance: quantity.One,
						Reward:     quantity.One,
						Penalty:    2 * quantity.One,
					},
				}
				for range pool.Servers {
					use.Cells = append(use.Cells, policy.Cell{
						Started:   perServer,
						Succeeded: perServer,
						SlotTime:  time.Duration(perServer) * hold,
						Held:      time.Duration(perServer) * hold,
					})
				}
				measured.Flows = append(measured.Flows, use)
			}
			p := New(pool, []string{"a"})
			for b.Loop() {
				p.HandleReport("a", queue.Report{Busy: make([]int, 10), Want: 1000, Cycle: measured})
			}
			b.ReportMetric(100*b.Elapsed().Seconds()/float64(b.N)/cycle.Seconds(), "%cycle")
		})
	}
}

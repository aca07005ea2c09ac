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
	g := New(&config.Pool{Servers: []config.Server{{Concurrency: 10}}}, []string{"a", "b"})
	latest := map[string]queue.Plan{}
	for i, step := range []struct {
		from       string
		want, busy int
		a, b       int
	}{
		{"a", 50, 0, 10, 0}, {"a", 50, 10, 10, 0},
		{"b", 50, 0, 5, 0}, {"a", 50, 10, 5, 0}, {"a", 50, 7, 5, 3}, {"a", 50, 5, 5, 5},
	} {
		plans, _ := g.HandleReport(step.from, queue.Report{Plan: latest[step.from].Number, Want: step.want, Busy: []int{step.busy}})
		maps.Copy(latest, plans)
		if a, b := latest["a"].Slots[0], latest["b"].Slots[0]; a != step.a || b != step.b {
			t.Errorf("after step %d they have %d and %d, want %d and %d", i, a, b, step.a, step.b)
		}
	}
}

// BenchmarkCycle plans 200 classes with objectives over 1,000 slots on 10 servers,
// and reports that as a part of a cycle of 5 s.
func BenchmarkCycle(b *testing.B) {
	for _, utility := range []config.Utility{config.Minimum, config.Sum} {
		b.Run(string(utility), func(b *testing.B) {
			const cycle = 5 * time.Second
			pool := &config.Pool{Utility: utility, Cycle: config.Duration(cycle)}
			measured := &queue.Measurements{Interval: cycle, Servers: make([]queue.ServerUse, 10)}
			for range measured.Servers {
				pool.Servers = append(pool.Servers, config.Server{Concurrency: 100})
			}
			for i := range 200 {
				const hold = 100 * time.Millisecond
				each := 10 + i%20
				use := queue.FlowUse{
					Class: config.ClassID{Class: fmt.Sprint(i)}, Arrived: 10 * each, Hold: hold, Response: time.Duration(20*each) * hold,
					Objective: config.Response{Within: config.Duration(time.Duration(2+i%5) * hold), Importance: quantity.One, Reward: quantity.One, Penalty: 2 * quantity.One},
				}
				for range pool.Servers {
					use.Cells = append(use.Cells, policy.Cell{Started: each, Committed: each, Resident: time.Duration(each) * hold, Held: time.Duration(each) * hold})
				}
				measured.Flows = append(measured.Flows, use)
			}
			g := New(pool, []string{"a"})
			for b.Loop() {
				g.HandleReport("a", queue.Report{Busy: make([]int, 10), Want: 1000, Cycle: measured})
			}
			b.ReportMetric(100*b.Elapsed().Seconds()/float64(b.N)/cycle.Seconds(), "%cycle")
		})
	}
}

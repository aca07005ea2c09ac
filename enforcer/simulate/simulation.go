package simulate

import (
	"math/rand/v2"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/compliance"
	"example.com/esla/enforcer/internal/monitor"
	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/record"
)

// timelinePeriods is the number of periods into which the measured time is divided.
const timelinePeriods = 100

// simulation is one run. It stands in for a process that has the manager and all the dispatchers.
type simulation struct {
	clock
	workload *Workload
	// pools has the pools that have a load, and services all the services on them.
	pools    []*pool
	services []*service
	// loaded has the services that have a load, in the order of their first.
	loaded []*service

	evaluator *compliance.Evaluator
	// evaluated has the services whose samples can matter: those with a load, or with a level that has constraints.
	evaluated []*service
	// samples has an entry for each dispatcher of the deployment, which is reused each second.
	samples []wire.Sample
	// meteredUntil is the time up to which the meters have been advanced.
	meteredUntil time.Duration

	// alarms counts the planners' alarms after the warm-up.
	alarms int
	// freeRequests has ended requests, for reuse.
	freeRequests []*simRequest
}

// newSimulation sets up the run with the given number. agreements are those of the deployment.
func newSimulation(d *config.Deployment, agreements []config.Agreement, w *Workload, number uint64) *simulation {
	sim := &simulation{clock: clock{start: w.Start, now: w.Start}, workload: w, evaluator: compliance.New(0)}
	byID := sim.deploy(d, agreements)
	for i := range w.Loads {
		s := byID[w.Loads[i].Service]
		if !slices.Contains(sim.loaded, s) {
			sim.loaded = append(sim.loaded, s)
		}
		// Each load has its own random numbers, so that policies are compared on the same traffic.
		random := rand.New(rand.NewPCG(w.Seed, number<<32|uint64(i)))
		s.generators = append(s.generators, newGenerator(sim, s, &w.Loads[i], random))
	}

	var evaluated []*compliance.Service
	for _, s := range sim.services {
		s.updateLevel()
		if len(s.generators) > 0 || s.hasConstraints() {
			sim.evaluated = append(sim.evaluated, s)
			evaluated = append(evaluated, s.compliance)
		}
	}
	sim.evaluator.SetServices(evaluated)
	for _, p := range sim.pools {
		p.startPlanner(byID)
		p.startServers()
	}
	return sim
}

// deploy sets up each pool that has a load, and every service on those pools.
func (sim *simulation) deploy(d *config.Deployment, agreements []config.Agreement) map[config.ServiceID]*service {
	pools := map[string]*pool{}
	for _, managed := range d.Manager.Services {
		isLoaded := slices.ContainsFunc(sim.workload.Loads, func(l Load) bool { return l.Service == managed.ServiceID })
		if isLoaded && pools[managed.Pool] == nil {
			i := slices.IndexFunc(d.Manager.Pools, func(p config.Pool) bool { return p.Name == managed.Pool })
			pools[managed.Pool] = &pool{Pool: &d.Manager.Pools[i], sim: sim}
			sim.pools = append(sim.pools, pools[managed.Pool])
		}
	}

	byID := map[config.ServiceID]*service{}
	for i, managed := range d.Manager.Services {
		if p := pools[managed.Pool]; p != nil {
			byID[managed.ServiceID] = newService(sim, &agreements[i], p)
			sim.services = append(sim.services, byID[managed.ServiceID])
		}
	}
	for i := range d.Dispatchers {
		sim.samples = append(sim.samples, wire.Sample{Dispatcher: d.Dispatchers[i].Name})
		for j, cfg := range d.Dispatchers[i].Services {
			if s := byID[cfg.ServiceID]; s != nil {
				s.addInstance(d, i, j)
			}
		}
	}
	return byID
}

// run simulates the warm-up and the measured time. It calls onPeriod after each period of the timeline.
func (sim *simulation) run(onPeriod func()) {
	w := sim.workload
	// A short run needs steps of less than a second, to resolve the guarantees' samples and the surge intervals.
	if step := max(w.Duration/1000, time.Microsecond); step < time.Second {
		sim.every(step, sim.advanceMeters)
	}
	sim.every(time.Second, sim.endSecond)
	for _, s := range sim.loaded {
		for _, g := range s.generators {
			g.start()
		}
	}

	sim.runUntil(w.WarmUp)
	for _, s := range sim.loaded {
		s.startMeasuring()
	}
	for period := 1; period <= timelinePeriods; period++ {
		sim.runUntil(w.WarmUp + w.Duration/timelinePeriods*time.Duration(period))
		for _, s := range sim.loaded {
			if period == timelinePeriods {
				s.stopMeasuring()
			}
			s.takeSnapshot()
		}
		onPeriod()
	}
}

func (sim *simulation) advanceMeters() {
	length := sim.elapsed - sim.meteredUntil
	sim.meteredUntil = sim.elapsed
	for _, s := range sim.evaluated {
		for _, instance := range s.instances {
			instance.AddPeriod(monitor.Period{Length: length})
		}
	}
}

// endSecond does what the dispatchers and the manager do each second: take samples, evaluate them, and switch levels.
func (sim *simulation) endSecond() {
	sim.advanceMeters()
	second := record.Run{Start: sim.now.Add(-time.Second), End: sim.now}
	for i := range sim.samples {
		sim.samples[i].Run = second
		sim.samples[i].Readings = sim.samples[i].Readings[:0]
	}
	for _, s := range sim.evaluated {
		for _, instance := range s.instances {
			instance.CheckHealth(sim.now)
			if reading, ok := instance.Sample(sim.now); ok {
				sample := &sim.samples[instance.dispatcher]
				sample.Readings = append(sample.Readings, reading)
			}
		}
	}
	sim.evaluator.AddSamples(sim.samples)

	// Constraints can switch a level at any second, but calendars only on the minute.
	newMinute := sim.now.Unix()%60 == 0
	if newMinute {
		for _, s := range sim.services {
			s.updateLevel()
		}
		return
	}
	for _, s := range sim.evaluated {
		if s.hasConstraints() {
			s.updateLevel()
		}
	}
}

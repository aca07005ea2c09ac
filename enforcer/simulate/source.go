package simulate

import (
	"cmp"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"sort"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/enforcer/internal/gate"
)

// source is the model of one load's users.
type source struct {
	*Load
	world   *world
	service *service
	random  *rand.Rand
	times   []ServiceTime
	weight  float64 // of them all
	usual   kind
}

func newSource(w *world, s *service, load *Load, random *rand.Rand) *source {
	src := &source{Load: load, world: w, service: s, random: random, times: load.ServiceTimes}
	if len(src.times) == 0 {
		src.times = []ServiceTime{{s.pool.ServiceTime(s.terms.Weight), 1}}
	}
	for _, t := range src.times {
		src.weight += t.Weight
	}
	src.usual = src.classify(Entry{Method: http.MethodGet, Path: "/"})
	return src
}

func (s *source) classify(e Entry) kind {
	r := &http.Request{Method: e.Method, Host: e.Host, URL: &url.URL{Path: e.Path}, Header: http.Header{}}
	for name, value := range map[string]string{"Referer": e.Referer, "User-Agent": e.Agent} {
		if value != "" {
			r.Header.Set(name, value)
		}
	}
	k := kind{repeatable: gate.Repeatable(r) && s.service.Protocol.IsHTTP()}
	k.class, k.user = gate.Classify(s.service.terms.Classes, r)
	if s.Class != "" {
		// A class that is named but cannot be seen, as behind TLS, is the usual one.
		if i := slices.IndexFunc(s.service.terms.Classes, func(c config.Class) bool { return c.Name == s.Class }); i >= 0 && i != k.class {
			k.class = i
			k.user = config.UsualPriority
		}
	}
	return k
}

func (s *source) around(mean float64) time.Duration {
	return max(seconds(s.random.ExpFloat64()*mean), 1)
}

func (s *source) meanWork() (mean float64) {
	for _, t := range s.times {
		mean += t.Mean.Seconds() * t.Weight / s.weight
	}
	return mean
}

func (s *source) work() time.Duration {
	i := 0
	for left := s.random.Float64() * s.weight; i < len(s.times)-1 && left >= s.times[i].Weight; i++ {
		left -= s.times[i].Weight
	}
	return s.around(s.times[i].Mean.Seconds())
}

func (s *source) newVisitor() visitor {
	return visitor{part: s.service.parts[s.random.IntN(len(s.service.parts))]}
}

// stepAt gives the step that some are at, and when it ends.
func stepAt(steps []Step, at time.Duration) (step Step, end time.Duration) {
	var round time.Duration
	for _, step := range steps {
		round += step.For
		if step.For == 0 {
			round = never
			break
		}
	}
	end = at - at%round
	for _, step = range steps {
		end += step.For
		if step.For == 0 {
			return step, never
		}
		if end > at {
			break
		}
	}
	return step, end
}

// meanRate gives the requests a second that will come in a period or, of a closed loop, the most that may.
func (s *source) meanRate(from, period time.Duration) float64 {
	before := func(at time.Duration) int {
		return sort.Search(len(s.Log), func(i int) bool { return s.Log[i].At >= at })
	}
	requests := float64(before(from+period) - before(from))
	steps := slices.Concat(s.Arrivals, s.Users)
	for at := from; len(steps) > 0 && at < from+period; {
		step, end := stepAt(steps, at)
		end = min(end, from+period)
		requests += (end - at).Seconds() * cmp.Or(step.Rate, float64(step.Count)/max(step.Think, 1).Seconds())
		at = end
	}
	return requests / period.Seconds()
}

func (s *source) start() {
	switch {
	case len(s.Arrivals) > 0:
		stranger := &visitor{}
		s.atRandom(s.Arrivals, func() {
			*stranger = s.newVisitor()
			s.world.send(s.service, stranger, s.usual, s.work())
		})
	case len(s.Sessions) > 0:
		s.atRandom(s.Sessions, s.startSession)
	case len(s.Users) > 0:
		s.startUsers()
	case len(s.Log) > 0:
		s.replay()
	}
}

// atRandom does something as a Poisson process, at the steps' rates.
func (s *source) atRandom(steps []Step, do func()) {
	w := s.world
	t := &timer{}
	due := false
	var step Step
	var end time.Duration
	t.fire = func() {
		if due {
			do()
		} else {
			step, end = stepAt(steps, w.elapsed)
		}
		wait := never
		if step.Rate > 0 {
			wait = s.around(1 / step.Rate)
		}
		due = wait < end-w.elapsed
		w.after(min(wait, end-w.elapsed), t)
	}
	t.fire()
}

func (s *source) startSession() {
	terms := s.service.terms.Sessions
	v := s.newVisitor()
	t := &timer{}
	// Its own numbers keep its fate from changing the sessions after it.
	own := *s
	left := terms.Requests
	own.random = rand.New(rand.NewPCG(s.random.Uint64(), 0))
	t.fire = func() {
		left--
		if s.world.send(s.service, &v, s.usual, own.work()) && left > 0 {
			s.world.after(own.around(1/terms.Rate.PerSecond()), t)
		}
	}
	t.fire()
}

// startUsers adds users as each step begins. Those that are too many leave after their thinking.
func (s *source) startUsers() {
	w := s.world
	change := &timer{}
	var step Step
	present := 0
	change.fire = func() {
		var end time.Duration
		for step, end = stepAt(s.Users, w.elapsed); present < step.Count; present++ {
			v := s.newVisitor()
			t := &timer{}
			v.answered = func() { w.after(s.around(step.Think.Seconds()), t) }
			t.fire = func() {
				if present > step.Count {
					present--
				} else {
					w.send(s.service, &v, s.usual, s.work())
				}
			}
			v.answered()
		}
		w.at(end, change)
	}
	change.fire()
}

func (s *source) replay() {
	visitors := map[[2]string]*visitor{}
	next := 0
	t := &timer{}
	t.fire = func() {
		e := s.Log[next]
		who := [2]string{e.Client, e.Agent}
		if visitors[who] == nil {
			visitors[who] = new(s.newVisitor())
		}
		s.world.send(s.service, visitors[who], s.classify(e), s.work())
		next++
		if next < len(s.Log) {
			s.world.at(s.Log[next].At, t)
		}
	}
	s.world.at(s.Log[0].At, t)
}

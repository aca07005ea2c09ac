package view

import (
	"strconv"
	"time"

	"example.com/esla/model"
	"example.com/esla/model/quantity"
	"example.com/esla/validator"
)

func (s *Service) add(o Objective) {
	o.ID = s.ID + "-" + o.Kind[:1] + digestOf(6, o.Level, o.Class, o.Kind)
	o.Labels = "contract=" + strconv.Quote(s.Contract) + ",service=" + strconv.Quote(s.Name) + ",class=" + strconv.Quote(o.Class)
	if o.Mean == 0 {
		o.Labels += ",level=" + strconv.Quote(o.Level) + `,objective="` + o.Kind + `"`
	}
	s.Objectives = append(s.Objectives, o)
}

func (s *Service) addObjectives(l *model.Level, level Level, inBits bool) {
	add := func(kind, terms string, target quantity.Ratio, window time.Duration) {
		s.add(Objective{Kind: kind, Level: level.Name, When: level.When, Terms: terms, Target: target, Window: window})
	}
	if g := l.Bandwidth; g.Value > 0 {
		add("bandwidth", validator.Bandwidth.Format(int64(g.Value), inBits)+" guaranteed", g.Availability.Limit, g.Availability.RunningInterval)
	}
	if g := l.Throughput; g.Value > 0 {
		add("throughput", g.Value.String()+" guaranteed", g.Availability.Limit, g.Availability.RunningInterval)
	}
	if longest := level.MaximumServiceTime; longest > 0 {
		add("service-time", "served within "+quantity.FormatDuration(longest), quantity.One, 0)
	}
	if stall := l.LongestStall; stall.Given() {
		add("stall", "no stream stalled for more than "+quantity.FormatDuration(stall.Value), quantity.One, 0)
	}
}

func (s *Service) addClassObjectives(class model.Class) {
	add := func(kind, terms string, target quantity.Ratio, mean time.Duration) {
		s.add(Objective{Kind: kind, Class: class.Name.Value, When: "at every level", Terms: terms, Target: target, Window: class.RunningInterval, Mean: mean})
	}
	switch r := class.Response; {
	case r.Within.Given() && r.Percentile == 0:
		add("response", "answered within "+quantity.FormatDuration(r.Within.Value)+" on average", quantity.One, r.Within.Value)
	case r.Within.Given():
		add("response", r.Percentile.Percent()+" answered within "+quantity.FormatDuration(r.Within.Value), r.Percentile, 0)
	}
	if least := class.Reliability; least.Value > 0 {
		add("reliability", least.Value.Percent()+" answered without a server's error", least.Value, 0)
	}
	if least := class.Uptime; least.Value > 0 {
		add("uptime", "up for "+least.Value.Percent()+" of the time", least.Value, 0)
	}
}

package monitor

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"example.com/esla/enforcer/config"
)

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("esla_"+name, help, append([]string{"dispatcher", "contract", "service"}, labels...), nil)
}

var (
	goodMetric     = describe("objective_good_total", "The good events of an objective. A guarantee's are its samples' scores.", "objective", "level", "class")
	eventsMetric   = describe("objective_events_total", "All the events of an objective.", "objective", "level", "class")
	requestsMetric = describe("requests_total", "Requests, or TCP connections, that have ended.", "class", "outcome")
	responseMetric = describe("response_seconds_total", "The wait and service time of the requests that were served.", "class")
	sentMetric     = describe("sent_bytes_total", "Payload in the contracted direction.")
	moneyMetric    = describe("money_total", "What user sessions and surge terms have come to.", "kind")
	stallMetric    = describe("longest_stall_seconds", "The longest that a stream has gone without data.")
)

// Source is a meter with its labels.
type Source struct {
	Dispatcher string
	config.ServiceID
	*Meter
}

type collector func() []Source

// Handler serves some meters' counts, some others, and the process's own, to Prometheus.
func Handler(sources func() []Source, others prometheus.Collector) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collector(sources), others, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
}

func (collector) Describe(out chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{goodMetric, eventsMetric, requestsMetric, responseMetric, sentMetric, stallMetric, moneyMetric} {
		out <- desc
	}
}

func (c collector) Collect(out chan<- prometheus.Metric) {
	for _, source := range c() {
		for _, metric := range source.metrics() {
			out <- metric
		}
	}
}

func (s Source) metrics() (all []prometheus.Metric) {
	add := func(desc *prometheus.Desc, kind prometheus.ValueType, value float64, labels ...string) {
		all = append(all, prometheus.MustNewConstMetric(desc, kind, value, append([]string{s.Dispatcher, s.Contract, s.Service}, labels...)...))
	}
	counts := s.Counts()
	add(sentMetric, prometheus.CounterValue, float64(counts.Sent))
	if counts.LongestStall > 0 {
		add(stallMetric, prometheus.GaugeValue, counts.LongestStall.Seconds())
	}
	for o, tally := range counts.Tallies {
		add(goodMetric, prometheus.CounterValue, tally.Good, o.Kind, o.Level, o.Class)
		add(eventsMetric, prometheus.CounterValue, tally.Events, o.Kind, o.Level, o.Class)
	}
	for i, c := range counts.Classes {
		add(responseMetric, prometheus.CounterValue, c.Responses.Seconds(), s.classes[i].Name)
		for fate, count := range c.Requests {
			add(requestsMetric, prometheus.CounterValue, float64(count), s.classes[i].Name, fateNames[fate])
		}
	}
	for kind, amount := range counts.Money(s.service) {
		add(moneyMetric, prometheus.CounterValue, amount.Abs().InexactFloat64(), kind)
	}
	return all
}

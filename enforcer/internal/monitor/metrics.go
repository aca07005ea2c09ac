package monitor

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"example.com/esla/enforcer/config"
)

// newDesc describes a metric of a service. Every such metric has the labels dispatcher, contract and service.
func newDesc(name, help string, labels ...string) *prometheus.Desc {
	labels = append([]string{"dispatcher", "contract", "service"}, labels...)
	return prometheus.NewDesc("esla_"+name, help, labels, nil)
}

var (
	goodMetric = newDesc("objective_good_total",
		"The good events of an objective. For a guarantee, the sum of its samples' scores.",
		"objective", "level", "class")
	eventsMetric = newDesc("objective_events_total",
		"All the events of an objective.", "objective", "level", "class")
	requestsMetric = newDesc("requests_total",
		"Requests, or TCP connections, that have ended.", "class", "outcome")
	errorsMetric = newDesc("request_errors_total",
		"Requests, or TCP connections, that count against the provider's error rate.", "class")
	responseMetric = newDesc("response_seconds_total",
		"The wait and service time of the requests that were served.", "class")
	transferMetric = newDesc("transfer_bytes_total",
		"Payload toward clients (out) and from them (in).", "direction")
	sentMetric  = newDesc("sent_bytes_total", "Payload in the contracted direction.")
	moneyMetric = newDesc("money_total", "The charges and penalties of user sessions and surge terms.", "kind")
	stallMetric = newDesc("longest_stall_seconds", "The longest that a stream has gone without data.")
)

// outcomeLabels holds the value of the outcome label for each Outcome.
var outcomeLabels = [numOutcomes]string{
	Served:    "served",
	Failed:    "failed",
	Refused:   "refused",
	Capped:    "capped",
	Abandoned: "left",
}

// Source is a meter, with the labels of its metrics.
type Source struct {
	Dispatcher string
	config.ServiceID
	*Meter
}

// collector is a prometheus.Collector that asks for the current meters at each scrape.
type collector func() []Source

// Handler returns the Prometheus endpoint. It serves the counts of the meters that sources returns, the
// metrics of others, and those of the Go runtime and the process.
func Handler(sources func() []Source, others prometheus.Collector) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(
		collector(sources),
		others,
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
	)
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
}

func (collector) Describe(out chan<- *prometheus.Desc) {
	all := []*prometheus.Desc{
		goodMetric, eventsMetric, requestsMetric, errorsMetric, responseMetric,
		sentMetric, transferMetric, stallMetric, moneyMetric,
	}
	for _, desc := range all {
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
		labels = append([]string{s.Dispatcher, s.Contract, s.Service}, labels...)
		all = append(all, prometheus.MustNewConstMetric(desc, kind, value, labels...))
	}
	counts := s.Counts()
	add(sentMetric, prometheus.CounterValue, float64(counts.Sent))
	add(transferMetric, prometheus.CounterValue, float64(counts.BytesOut), "out")
	add(transferMetric, prometheus.CounterValue, float64(counts.BytesIn), "in")
	if counts.LongestStall > 0 {
		add(stallMetric, prometheus.GaugeValue, counts.LongestStall.Seconds())
	}
	for o, tally := range counts.Tallies {
		add(goodMetric, prometheus.CounterValue, tally.Good, o.Kind, o.Level, o.Class)
		add(eventsMetric, prometheus.CounterValue, tally.Events, o.Kind, o.Level, o.Class)
	}
	for i, c := range counts.Classes {
		add(responseMetric, prometheus.CounterValue, c.Responses.Seconds(), s.classes[i].Name)
		add(errorsMetric, prometheus.CounterValue, float64(c.Errors), s.classes[i].Name)
		for outcome, count := range c.Requests {
			add(requestsMetric, prometheus.CounterValue, float64(count), s.classes[i].Name, outcomeLabels[outcome])
		}
	}
	for kind, amount := range counts.Money(s.service) {
		add(moneyMetric, prometheus.CounterValue, amount.Abs().InexactFloat64(), kind)
	}
	return all
}

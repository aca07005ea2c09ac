package enforcer_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

// process is a running enforcer. A test observes it through its log, for which it is the writer, and its metrics.
type process struct {
	stop           func(context.Context) (drained bool)
	console, state string

	// mu guards log.
	mu  sync.Mutex
	log bytes.Buffer
}

func (r *process) Write(p []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.log.Write(p)
}

func (r *process) logged() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.log.String()
}

func (r *process) awaitLog(t *testing.T, words ...string) {
	t.Helper()
	eventually(t, fmt.Sprintf("the log had %q", words), func() bool { return r.hasLogged(words...) })
}

// hasLogged reports whether one line of the log has all the words, in order.
func (r *process) hasLogged(words ...string) bool {
	return regexp.MustCompile(`\Q` + strings.Join(words, `\E.*\Q`)).MatchString(r.logged())
}

// metric returns the sum of a metric's series that have all the labels.
func (r *process) metric(name string, labels ...string) (sum float64) {
	response, err := http.Get(r.console + "metrics")
	if err != nil {
		return math.NaN()
	}
	defer response.Body.Close()
	page, _ := io.ReadAll(response.Body)
	for line := range strings.Lines(string(page)) {
		missing := func(label string) bool { return !strings.Contains(line, label) }
		if strings.HasPrefix(line, "esla_"+name+"{") && !slices.ContainsFunc(labels, missing) {
			value, _ := strconv.ParseFloat(strings.TrimSpace(line[strings.LastIndexByte(line, ' '):]), 64)
			sum += value
		}
	}
	return sum
}

func (r *process) awaitMetric(t *testing.T, want float64, name string, labels ...string) {
	t.Helper()
	eventually(t, fmt.Sprint(name, labels, " was ", want), func() bool { return r.metric(name, labels...) == want })
}

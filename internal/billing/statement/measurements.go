package statement

import (
	"sync"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
)

// measurements reads the ledger's detailed measurements, for accounts that are built side by side.
type measurements struct {
	// mu guards view, which is not safe for concurrent use.
	mu   sync.Mutex
	view ledger.View
	// spare holds *byteCounts that are free to be filled again. A month's take half a megabyte for each service.
	spare sync.Pool
}

// byteCounts holds a service's bytes out and in.
type byteCounts struct{ out, in []record.Count }

// bytes returns a service's bytes. The caller puts them in spare when it is done with them.
func (m *measurements) bytes(id config.ServiceID, during record.Interval) *byteCounts {
	counts, reused := m.spare.Get().(*byteCounts)
	if !reused {
		counts = &byteCounts{}
	}
	counts.out = m.appendCounts(counts.out[:0], id, record.BytesOut, during)
	counts.in = m.appendCounts(counts.in[:0], id, record.BytesIn, during)
	return counts
}

func (m *measurements) counts(id config.ServiceID, measure record.Measure, during record.Interval) []record.Count {
	return m.appendCounts(nil, id, measure, during)
}

func (m *measurements) appendCounts(
	counts []record.Count, id config.ServiceID, measure record.Measure, during record.Interval,
) []record.Count {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.view.AppendCounts(counts, id, measure, during)
}

func (m *measurements) errorCounts(id config.ServiceID, during record.Interval) (requests, errors []record.Count) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.view.ErrorCounts(id, during)
}

func (m *measurements) states(id config.ServiceID, during record.Interval) record.States {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.view.States(id, during)
}

func (m *measurements) reportedStates(id config.ServiceID, during record.Interval) record.States {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.view.ReportedStates(id, during)
}

func (m *measurements) ingestedUsage(id config.ServiceID, during record.Interval) record.Usage {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.view.IngestedUsage(id, during)
}

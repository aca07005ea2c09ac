package ledger

import (
	"database/sql"
	"math"
	"slices"
	"sort"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// Counts returns a measure of a service's traffic, clipped to during. The counts are in order and do not overlap. For
// each moment they come from the enforcer if it was measuring, or else from CSV files, or else from access logs. Time
// that was measured and had no traffic has an Amount of 0, and time that was not measured has no count.
func (v View) Counts(id config.ServiceID, m record.Measure, during record.Interval) []record.Count {
	return v.AppendCounts(nil, id, m, during)
}

// AppendCounts appends what Counts returns to a list, so that a caller can use one list for many services.
func (v View) AppendCounts(
	counts []record.Count, id config.ServiceID, m record.Measure, during record.Interval,
) []record.Count {
	all := v.t.readSources(v.t.numberOf(id), m, during)
	return append(counts, overlay(all[fromEnforcer], overlay(all[fromCSV], all[fromLogs]))...)
}

// ErrorCounts returns a service's requests and errors, for an error rate. It is like Counts, but prefers a source that
// has both for a moment. A log's errors are then not divided by a CSV row's evenly spread requests.
func (v View) ErrorCounts(id config.ServiceID, during record.Interval) (requests, errors []record.Count) {
	service := v.t.numberOf(id)
	requestsFrom := v.t.readSources(service, record.Requests, during)
	for s := range requestsFrom {
		requestsFrom[s] = slices.Clone(requestsFrom[s])
	}
	errorsFrom := v.t.readSources(service, record.Errors, during)
	byPreference := []int{int(fromEnforcer), int(fromCSV), int(fromLogs)}
	for _, s := range byPreference {
		withRequests := record.TimesOf(requestsFrom[s])
		withErrors := record.TimesOf(errorsFrom[s])
		requests = overlay(requests, without(requestsFrom[s], withRequests.Without(withErrors)))
		errors = overlay(errors, without(errorsFrom[s], withErrors.Without(withRequests)))
	}
	for _, s := range byPreference {
		requests = overlay(requests, requestsFrom[s])
		errors = overlay(errors, errorsFrom[s])
	}
	return requests, slices.Clone(errors)
}

// readSources returns each source's counts of a measure, clipped to during. They are valid until the next call.
func (t *transaction) readSources(
	service serviceNumber, m record.Measure, during record.Interval,
) (all [sourceCount][]record.Count) {
	if service == 0 || during.Seconds() == 0 {
		return all
	}
	for s := range t.buffers {
		t.buffers[s] = t.buffers[s][:0]
	}
	const query = `SELECT source, day, counts FROM series
		WHERE service = ? AND measure = ? AND source IN (0, 1, 2) AND day > ? - 86400 AND day < ? ORDER BY source, day`
	var from, day int64
	var packed sql.RawBytes
	t.queryEach(query, list(service, m, during.Start, during.End), list(&from, &day, &packed), func() {
		t.buffers[from] = t.unpack(t.buffers[from], day, packed)
	})
	if recent := t.readRecent()[service]; recent != nil {
		t.buffers[fromEnforcer] = withRecent(t.buffers[fromEnforcer], recent, m, during)
	}
	for s, counts := range t.buffers {
		all[s] = clip(counts, during)
	}
	return all
}

// withRecent adds recent measurements to the enforcer's stored counts of the days that overlap during.
func withRecent(counts []record.Count, recent *measurements, m record.Measure, during record.Interval) []record.Count {
	for _, day := range daysOf(recent.times(m)) {
		if wholeDay(day).Intersect(during).Seconds() == 0 {
			continue
		}
		first := sort.Search(len(counts), func(i int) bool { return counts[i].Start >= day })
		after := sort.Search(len(counts), func(i int) bool { return counts[i].Start >= day+secondsPerDay })
		counts = slices.Replace(counts, first, after, recent.addTo(counts[first:after], m, day)...)
	}
	return counts
}

// States returns when a service was up or down. It was down whenever any source says so. An outage that overlaps
// during is returned whole, and is the only measured time outside during that is returned.
func (v View) States(id config.ServiceID, during record.Interval) record.States {
	service := v.t.numberOf(id)
	measured, down := v.t.readStates(service, during)
	if len(down) > 0 {
		if first := &down[0]; first.Start == during.Start {
			first.Start = v.t.outageStart(service, first.Start)
		}
		if last := &down[len(down)-1]; last.End == during.End {
			last.End = v.t.outageEnd(service, last.End)
		}
	}
	return record.States{Measured: measured.Union(down), Down: down}
}

// ReportedStates is like States, clipped to during, but leaves out what access logs suggest. A log shows an outage
// only as failed requests, which a promise that is measured by requests judges by its own rule.
func (v View) ReportedStates(id config.ServiceID, during record.Interval) (states record.States) {
	all := v.t.readSources(v.t.numberOf(id), Down, during)
	for _, counts := range [][]record.Count{all[fromEnforcer], all[fromCSV]} {
		measured, down := statesOf(counts)
		states = record.States{Measured: states.Measured.Union(measured), Down: states.Down.Union(down)}
	}
	return states
}

// readStates returns the measured time and the outages of all sources together, clipped to during.
func (t *transaction) readStates(service serviceNumber, during record.Interval) (measured, down record.Times) {
	for _, counts := range t.readSources(service, Down, during) {
		sourceMeasured, sourceDown := statesOf(counts)
		measured = measured.Union(sourceMeasured)
		down = down.Union(sourceDown)
	}
	return measured, down
}

// outageStart follows an outage back from a time within it.
func (t *transaction) outageStart(service serviceNumber, at int64) int64 {
	for {
		_, down := t.readStates(service, record.Interval{Start: at - secondsPerDay, End: at})
		if len(down) == 0 || down[len(down)-1].End < at {
			return at
		}
		at = down[len(down)-1].Start
	}
}

// outageEnd follows an outage forward from a time within it.
func (t *transaction) outageEnd(service serviceNumber, at int64) int64 {
	for {
		_, down := t.readStates(service, record.Interval{Start: at, End: at + secondsPerDay})
		if len(down) == 0 || down[0].Start > at {
			return at
		}
		at = down[0].End
	}
}

// IngestedUsage returns the traffic that CSV files and logs give for the times at which the enforcer was not counting.
// It can be added to what Usage returns. Every error is counted as Failed, and Sent and Wanted are the bytes out.
func (v View) IngestedUsage(id config.ServiceID, during record.Interval) record.Usage {
	service := v.t.numberOf(id)
	if service == 0 || !v.t.hasIngested(service, during) {
		return record.Usage{}
	}
	counted := v.t.countedByEnforcer(id, during)
	u := record.Usage{
		Offered:  v.t.ingestedSum(service, record.Requests, during, counted),
		Errors:   v.t.ingestedSum(service, record.Errors, during, counted),
		BytesOut: v.t.ingestedSum(service, record.BytesOut, during, counted),
		BytesIn:  v.t.ingestedSum(service, record.BytesIn, during, counted),
	}
	u.Offered = max(u.Offered, u.Errors) // A file may give the errors alone.
	u.Served = u.Offered - u.Errors
	u.Failed = u.Errors
	u.Sent = u.BytesOut
	u.Wanted = u.BytesOut
	return u
}

func (t *transaction) hasIngested(service serviceNumber, during record.Interval) (found bool) {
	const query = `SELECT EXISTS (SELECT 1 FROM series WHERE service = ?
		AND measure IN ('requests', 'errors', 'bytes_out', 'bytes_in') AND source IN (1, 2)
		AND day > ? - 86400 AND day < ?)`
	t.queryRow(query, list(service, during.Start, during.End), &found)
	return found
}

// countedByEnforcer returns the times within during whose traffic is in the table usage.
func (t *transaction) countedByEnforcer(id config.ServiceID, during record.Interval) record.Times {
	// The enforcer counts every measure at the same times, and errors take the least unpacking.
	counts := t.readSources(t.numberOf(id), record.Errors, during)[fromEnforcer]
	return record.TimesOf(counts).Union(t.countedInVersion1(id, during))
}

// ingestedSum returns the sum of a measure from CSV files and logs, leaving out some times.
func (t *transaction) ingestedSum(
	service serviceNumber,
	m record.Measure,
	during record.Interval,
	skip record.Times,
) int64 {
	var sum exactSum
	if len(skip) > 0 || !t.addStoredTotals(&sum, service, m, during) {
		all := t.readSources(service, m, during)
		sum.add(without(overlay(all[fromCSV], all[fromLogs]), skip))
	}
	total, _ := sum.rounded()
	return total
}

// addStoredTotals adds up an ingested measure from the totals of whole days, and unpacks only the other days. It adds
// nothing, and returns false, if both CSV files and logs have the measure.
func (t *transaction) addStoredTotals(
	sum *exactSum,
	service serviceNumber,
	m record.Measure,
	during record.Interval,
) bool {
	const (
		days = ` FROM series
			WHERE service = ?1 AND measure = ?2 AND source IN (1, 2) AND day > ?3 - 86400 AND day < ?4`
		isWhole = "(day >= ?3 AND day + 86400 <= ?4 AND total IS NOT NULL AND total < ?5)"
		totals  = "SELECT coalesce(min(source) != max(source), 0), coalesce(sum(iif(" + isWhole + ", total, 0)), 0), " +
			"coalesce(sum(NOT " + isWhole + "), 0)" + days
		// maxTotal keeps SQLite's sum from overflowing.
		maxTotal = math.MaxInt64 / 10_000
	)
	args := list(service, m, during.Start, during.End, int64(maxTotal))
	var bothSources bool
	var total, otherDays int64
	t.queryRow(totals, args, &bothSources, &total, &otherDays)
	if bothSources {
		return false
	}
	sum.addWhole(total)
	if otherDays > 0 {
		var day int64
		var packed sql.RawBytes
		t.queryEach("SELECT day, counts"+days+" AND NOT "+isWhole, args, list(&day, &packed), func() {
			sum.add(clip(t.unpack(nil, day, packed), during))
		})
	}
	return true
}

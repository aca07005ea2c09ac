package statement

import (
	"time"

	"example.com/esla/internal/records/record"
)

// maxWriteLagSeconds is how far the ledger of a running enforcer may be behind the clock,
// because the last second is not written yet.
const maxWriteLagSeconds = 2

// setCoverage sets Until, LedgerStart and Unmeasured: how much time the account covers, and how much of
// that time the ledger knows nothing about.
func (b biller) setCoverage(a *Account, versions []*version) {
	var until int64
	unmeasured := map[string]int64{} // by service
	for _, v := range versions {
		until = max(until, v.charged.End)
		gaps := b.unmeasured(v)
		beforeLedger := record.Interval{Start: v.charged.Start, End: min(v.Since.Unix(), v.charged.End)}
		if beforeLedger.Seconds() > 0 && gaps.Within(beforeLedger).Seconds() == beforeLedger.Seconds() {
			a.LedgerStart = a.Zone.In(v.Since)
			gaps = gaps.Without(record.Times{beforeLedger})
		}
		// A service that passes through no dispatcher is never measured, and so misses no measurement.
		if len(v.Dispatchers) > 0 || v.Billing.IsMetered() {
			unmeasured[v.Service] += gaps.Seconds()
		}
		a.Unmeasured = max(a.Unmeasured, unmeasured[v.Service])
	}
	a.Until = a.Zone.In(time.Unix(until, 0))
	a.hasEnforcer = len(b.runs) > 0
	if a.Provisional && a.Unmeasured <= maxWriteLagSeconds {
		a.Unmeasured = 0
	}
}

// unmeasured returns the charged times of a version that no dispatcher and no ingested file covers.
func (b biller) unmeasured(v *version) record.Times {
	var runs record.Times
	for _, name := range v.Dispatchers {
		for _, run := range b.runs[name] {
			runs = runs.With(record.Interval{Start: run.Start.Unix(), End: run.End.Unix()}.Intersect(v.charged))
		}
	}
	gaps := record.Times{}.With(v.charged).Without(runs)
	if len(gaps) > 0 {
		gaps = gaps.Without(b.measurements.states(v.ServiceID, gaps.Hull()).Measured)
	}
	for _, measure := range []record.Measure{record.Requests, record.BytesOut, record.BytesIn} {
		if len(gaps) > 0 {
			gaps = gaps.Without(record.TimesOf(b.measurements.counts(v.ServiceID, measure, gaps.Hull())))
		}
	}
	return gaps
}

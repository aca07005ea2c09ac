package ledger

import (
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// View is the ledger as it stood at one instant. A read that fails gives nothing, and fails the view.
type View struct{ t *transaction }

// Read gives a view to a function.
func (l *Ledger) Read(do func(View)) error {
	return l.transact(true, func(t *transaction) { do(View{t}) })
}

// Site gives the folder of the site that was last run, or "".
func (v View) Site() string { return v.t.fact("site") }

// Terms lists every version, the oldest first.
func (v View) Terms() []record.Terms { return v.terms("true") }

// TermsOf lists those of one service.
func (v View) TermsOf(id config.ServiceID) []record.Terms {
	return v.terms("contract = ? AND service = ?", id.Contract, id.Service)
}

func (v View) terms(which string, args ...any) (all []record.Terms) {
	var terms record.Terms
	v.t.each("SELECT id, since, until, agreement FROM terms WHERE "+which+" ORDER BY id", args,
		list(&terms.ID, instant{&terms.Since}, instant{&terms.Until}, asJSON(&terms.Agreement)), func() { all = append(all, terms) })
	return all
}

// days picks the sums of some terms for the days that start within a time.
const days = " WHERE span IN (0, 86400) AND terms = ?1 AND start >= ?2 AND day >= ?2 AND day < ?3"

// Usage sums that of some terms, over the days that start within a time.
func (v View) Usage(terms int64, from, until time.Time) (sum record.Usage) {
	v.t.each("SELECT "+usageSums.list("coalesce(sum(%s), 0)")+" FROM usage"+days, list(terms, from.Unix(), until.Unix()), usageFields(&sum), func() {})
	return sum
}

// Scores sums those of some terms, over the days that start within a time.
func (v View) Scores(terms int64, from, until time.Time) map[config.Objective]record.Score {
	var o config.Objective
	var score record.Score
	all := map[config.Objective]record.Score{}
	v.t.each("SELECT objective, level, class, sum(good), sum(events) FROM scores"+days+" GROUP BY 1, 2, 3", list(terms, from.Unix(), until.Unix()),
		list(&o.Kind, &o.Level, &o.Class, &score.Good, &score.Events), func() { all[o] = score })
	return all
}

// History gives a service's usage from a time on, by the start of each period of a span that has any.
func (v View) History(id config.ServiceID, span Span, from time.Time) map[int64]record.Usage {
	var start int64
	var usage record.Usage
	all := map[int64]record.Usage{}
	v.t.each("SELECT iif(?3 = 86400, day, start - start % ?3), "+usageSums.list("sum(%s)")+
		" FROM usage WHERE span IN (0, ?3) AND terms IN (SELECT id FROM terms WHERE contract = ?1 AND service = ?2) AND start >= ?4 GROUP BY 1",
		list(id.Contract, id.Service, span, from.Unix()), append(list(&start), usageFields(&usage)...), func() { all[start] = usage })
	return all
}

// Violations lists those that were seen within a time, in their order.
func (v View) Violations(from, until time.Time) []record.Violation {
	return v.t.violations("ended >= ? AND started < ? ORDER BY v.id", from.Unix(), until.Unix())
}

// LatestViolations lists some, the newest first.
func (v View) LatestViolations(most int) []record.Violation {
	return v.t.violations("party != 'nobody' ORDER BY v.id DESC LIMIT ?", most)
}

// LatestViolationsOf lists some of one service's.
func (v View) LatestViolationsOf(id config.ServiceID, most int) []record.Violation {
	return v.t.violations("party != 'nobody' AND contract = ? AND service = ? ORDER BY v.id DESC LIMIT ?", id.Contract, id.Service, most)
}

func (t *transaction) violations(which string, args ...any) (all []record.Violation) {
	var v record.Violation
	t.each("SELECT v.*, contract, service FROM violations v JOIN terms ON terms.id = terms WHERE "+which, args, list(
		&v.ID, &v.Terms, &v.Kind, &v.Level, &v.Class, &v.Party, instant{&v.Start}, instant{&v.End}, &v.Open, &v.Target, &v.Worst, &v.Load, &v.Contract, &v.Service,
	), func() { all = append(all, v) })
	return all
}

// Changes lists those of some terms within a time, in their order, after the last one before it.
func (v View) Changes(terms int64, from, until time.Time) (all []record.LevelChange) {
	v.t.changes("terms = ?1 AND at < ?3 AND at >= coalesce((SELECT max(at) FROM changes WHERE terms = ?1 AND at <= ?2), 0) ORDER BY id",
		list(terms, from.Unix(), until.Unix()), func(c record.LevelChange) { all = append(all, c) })
	return all
}

// LatestChanges lists some, the newest first.
func (v View) LatestChanges(most int) (all []record.LevelChange) {
	v.t.changes("true ORDER BY id DESC LIMIT ?", list(most), func(c record.LevelChange) { all = append(all, c) })
	return all
}

func (t *transaction) changes(which string, args []any, take func(record.LevelChange)) {
	var c record.LevelChange
	t.each("SELECT * FROM (SELECT changes.*, contract, service FROM changes JOIN terms ON terms.id = terms) WHERE "+which, args,
		list(&c.ID, &c.Terms, instant{&c.At}, &c.Level, &c.Cause, &c.Contract, &c.Service), func() { take(c) })
}

// LatestOverrides lists some, the newest first.
func (v View) LatestOverrides(most int) []record.Override {
	return v.t.overrides("true ORDER BY id DESC LIMIT ?", most)
}

func (t *transaction) overrides(which string, args ...any) (all []record.Override) {
	var o record.Override
	t.each("SELECT at, subject, value, origin FROM overrides WHERE "+which, args, list(instant{&o.At}, asJSON(&o.Subject), &o.Value, &o.From), func() { all = append(all, o) })
	return all
}

// Runs gives them all.
func (v View) Runs() record.Runs {
	var name string
	var run record.Run
	all := record.Runs{}
	v.t.each("SELECT * FROM runs ORDER BY started", nil, list(&name, instant{&run.Start}, instant{&run.End}), func() { all.Add(name, run) })
	return all
}

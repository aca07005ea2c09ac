package ledger

import (
	"database/sql"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// View is a consistent snapshot of the ledger. Its methods return no error: after a failed query they return empty
// results, and Read returns the error.
type View struct{ t *transaction }

// Read calls do with a view, which is valid until do returns.
func (l *Ledger) Read(do func(View)) error {
	return l.transact(&sql.TxOptions{ReadOnly: true}, func(t *transaction) { do(View{t}) })
}

// Site returns the folder of the site that was last run, or "".
func (v View) Site() string { return v.t.fact(siteFact) }

// Terms returns every version of every service's terms, the oldest first.
func (v View) Terms() []record.Terms { return v.t.terms("true") }

// TermsOf returns every version of one service's terms, the oldest first.
func (v View) TermsOf(id config.ServiceID) []record.Terms {
	return v.t.terms("contract = ? AND service = ?", id.Contract, id.Service)
}

func (t *transaction) terms(where string, args ...any) (all []record.Terms) {
	query := "SELECT id, since, until, agreement, contract, service FROM terms WHERE " + where + " ORDER BY id"
	var terms record.Terms
	var name config.ServiceID
	into := list(
		&terms.ID, asTime(&terms.Since), asTime(&terms.Until), asJSON(&terms.Agreement), &name.Contract, &name.Service,
	)
	t.queryEach(query, args, into, func() {
		terms.SignedAs = terms.ServiceID
		terms.Rename(name)
		all = append(all, terms)
	})
	return all
}

// whereDays selects the sums of one version of terms (?1) for the days that start in [?2, ?3).
const whereDays = " WHERE span IN (0, 86400) AND terms = ?1 AND start >= ?2 AND day >= ?2 AND day < ?3"

// Usage returns the usage under one version of terms, summed over the days that start in [from, until).
func (v View) Usage(terms int64, from, until time.Time) (sum record.Usage) {
	query := "SELECT " + v.t.usageSelection("coalesce(sum(%s), 0)") + " FROM usage" + whereDays
	v.t.queryRow(query, list(terms, from.Unix(), until.Unix()), usageFields(&sum)...)
	return sum
}

// Scores returns each objective's score under one version of terms, summed over the days that start in [from, until).
func (v View) Scores(terms int64, from, until time.Time) map[config.Objective]record.Score {
	const query = "SELECT objective, level, class, sum(good), sum(events) FROM scores" + whereDays + " GROUP BY 1, 2, 3"
	var objective config.Objective
	var score record.Score
	into := list(&objective.Kind, &objective.Level, &objective.Class, &score.Good, &score.Events)
	all := map[config.Objective]record.Score{}
	v.t.queryEach(query, list(terms, from.Unix(), until.Unix()), into, func() { all[objective] = score })
	return all
}

// EachScore calls visit with each score under one version of terms, for the periods of a span that start at or after
// from, the oldest first.
func (v View) EachScore(terms int64, span Span, from time.Time, visit func(time.Time, config.Objective, record.Score)) {
	const query = `SELECT start, objective, level, class, good, events FROM scores
		WHERE span IN (0, ?) AND terms = ? AND start >= ? ORDER BY start`
	var start time.Time
	var objective config.Objective
	var score record.Score
	into := list(asTime(&start), &objective.Kind, &objective.Level, &objective.Class, &score.Good, &score.Events)
	v.t.queryEach(query, list(span, terms, from.Unix()), into, func() { visit(start, objective, score) })
}

// History returns a service's usage from a time on, in periods of a span. The key is a period's start as a Unix time.
// Periods with no usage are omitted.
func (v View) History(id config.ServiceID, span Span, from time.Time) map[int64]record.Usage {
	query := "SELECT iif(?3 = 86400, day, start - start % ?3), " + v.t.usageSelection("sum(%s)") + ` FROM usage
		WHERE span IN (0, ?3) AND terms IN (SELECT id FROM terms WHERE contract = ?1 AND service = ?2) AND start >= ?4
		GROUP BY 1`
	var start int64
	var usage record.Usage
	into := append(list(&start), usageFields(&usage)...)
	all := map[int64]record.Usage{}
	v.t.queryEach(query, list(id.Contract, id.Service, span, from.Unix()), into, func() { all[start] = usage })
	return all
}

// Violations returns the violations that overlap [from, until), in the order in which they were opened.
func (v View) Violations(from, until time.Time) []record.Violation {
	return v.t.violations("ended >= ? AND started < ? ORDER BY v.id", from.Unix(), until.Unix())
}

// LatestViolations returns up to limit violations that a party is responsible for, the newest first.
func (v View) LatestViolations(limit int) []record.Violation {
	return v.t.violations("party != 'nobody' ORDER BY v.id DESC LIMIT ?", limit)
}

// LatestViolationsOf is LatestViolations for one service.
func (v View) LatestViolationsOf(id config.ServiceID, limit int) []record.Violation {
	const where = "party != 'nobody' AND contract = ? AND service = ? ORDER BY v.id DESC LIMIT ?"
	return v.t.violations(where, id.Contract, id.Service, limit)
}

func (t *transaction) violations(where string, args ...any) (all []record.Violation) {
	query := "SELECT v.*, contract, service FROM violations v JOIN terms ON terms.id = terms WHERE " + where
	var v record.Violation
	into := list(
		&v.ID, &v.Terms, &v.Kind, &v.Level, &v.Class, &v.Party, asTime(&v.Start), asTime(&v.End), &v.Open,
		&v.Target, &v.Worst, &v.Load, &v.Contract, &v.Service,
	)
	t.queryEach(query, args, into, func() { all = append(all, v) })
	return all
}

// LevelChanges returns the level changes under one version of terms in [from, until), the oldest first. The list starts
// with the last change at or before from, which gives the level at the start.
func (v View) LevelChanges(terms int64, from, until time.Time) []record.LevelChange {
	const where = `terms = ?1 AND at < ?3
		AND at >= coalesce((SELECT max(at) FROM changes WHERE terms = ?1 AND at <= ?2), 0) ORDER BY id`
	return v.t.levelChanges(where, terms, from.Unix(), until.Unix())
}

// LatestLevelChanges returns up to limit level changes, the newest first.
func (v View) LatestLevelChanges(limit int) []record.LevelChange {
	return v.t.levelChanges("true ORDER BY id DESC LIMIT ?", limit)
}

func (t *transaction) levelChanges(where string, args ...any) (all []record.LevelChange) {
	const joined = "SELECT changes.*, contract, service FROM changes JOIN terms ON terms.id = terms"
	var c record.LevelChange
	into := list(&c.ID, &c.Terms, asTime(&c.At), &c.Level, &c.Cause, &c.Contract, &c.Service)
	t.queryEach("SELECT * FROM ("+joined+") WHERE "+where, args, into, func() { all = append(all, c) })
	return all
}

// LatestOverrides returns up to limit overrides and releases, the newest first.
func (v View) LatestOverrides(limit int) []record.Override {
	return v.t.overrides("true ORDER BY id DESC LIMIT ?", limit)
}

func (t *transaction) overrides(where string, args ...any) (all []record.Override) {
	query := "SELECT at, subject, value, origin FROM overrides WHERE " + where
	var o record.Override
	into := list(asTime(&o.At), asJSON(&o.Subject), &o.Value, &o.From)
	t.queryEach(query, args, into, func() { all = append(all, o) })
	return all
}

// Runs returns every run of every dispatcher.
func (v View) Runs() record.Runs {
	var dispatcher string
	var run record.Run
	into := list(&dispatcher, asTime(&run.Start), asTime(&run.End))
	all := record.Runs{}
	v.t.queryEach("SELECT * FROM runs ORDER BY started", nil, into, func() { all.Add(dispatcher, run) })
	return all
}

package ledger

import (
	"cmp"
	"encoding/json"
	"strconv"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// revisedFact names the Unix time of the last revision.
const revisedFact = "revised"

// revision is an entry's change to the terms in force. Its parts are applied in the order of its fields.
type revision struct {
	At   time.Time `json:"at"`
	Site string    `json:"site,omitempty"`
	// Ended holds the IDs of the last versions of the services that have gone.
	Ended []int64 `json:"ended,omitempty"`
	// Replaced holds the IDs of the versions that a version in New follows.
	Replaced []int64 `json:"replaced,omitempty"`
	// Until gives the end of those versions in Ended and Replaced that end before At, as a Unix time, by their ID.
	Until   map[int64]int64 `json:"until,omitempty"`
	Renames []Rename        `json:"renames,omitempty"`
	// New holds the agreements that get a new version.
	New []json.RawMessage `json:"new,omitempty"`
	// Since gives the start of those versions in New that start before At, as a Unix time, by their index.
	Since map[int]int64 `json:"since,omitempty"`
	// Origins holds the origins that are new or have changed.
	Origins pairMap[config.ServiceID, config.Origin] `json:"origins,omitempty"`
}

// Revised is a service's latest version of terms after a revision. Its Agreement is the ledger's, whose price may be
// an earlier one than that of the agreement that was passed in.
type Revised struct {
	record.Terms
	// IsNew is true if the revision added the version.
	IsNew bool
	// Follows is the ID of the service's version before this one, whether or not IsNew. It is 0 if there is none.
	Follows int64
	// FormerID is the name that the service had before the revision. It is zero if the ledger did not know the service.
	FormerID config.ServiceID
}

// Adoption says what Adopt did. All names are the present ones.
type Adoption struct {
	// Services has an entry for each agreement, in the same order. An entry's ID is 0 if the ledger has no terms for
	// it, which happens to a service that was added to a contract after the contract's end.
	Services []Revised
	// Added lists the services that got their first version. Changed lists those that got different terms, or came
	// back. Ended lists those that have gone from the site.
	Added, Changed, Ended []config.ServiceID
	Renamed               []Rename
}

// Revise puts agreements in force, and returns the version of each, in the same order. An agreement that differs from
// the ledger's gets a new version from now on. The open violations of the version before it stay open, for the caller
// to carry over or close. A service that has gone has its version ended and its violations closed.
//
// A running contract with no price of its own keeps the price that the ledger has for it. A renamed contract or
// service takes its history with it. If site is not empty, it is recorded as the folder that the agreements came from.
func (l *Ledger) Revise(now time.Time, agreements []config.Agreement, site string) ([]Revised, error) {
	result, err := l.revise(revisionRequest{now: now, agreements: agreements, site: site})
	return result.Services, err
}

// Adopt is like Revise, for a site whose past is about to be ingested. A contract that is new to the ledger counts
// from its first day, or from 1970 if it has none: that is the Since of its versions. A contract that has ended gets
// no new version if the ledger knows it. A contract that now runs past the end that the ledger has for it counts from
// that end.
func (l *Ledger) Adopt(now time.Time, agreements []config.Agreement, site string) (Adoption, error) {
	return l.revise(revisionRequest{now: now, agreements: agreements, site: site, adopting: true})
}

// Held returns, for each contract that the ledger knows, one of its agreements with the price that Revise would give
// it. The key is the contract's name in agreements.
func (v View) Held(now time.Time, agreements []config.Agreement) map[string]config.Agreement {
	known := identify(v.t.heldServices(), agreements)
	held := map[string]config.Agreement{}
	for _, a := range agreements {
		if contract := known.contracts[a.Contract]; contract != nil {
			keepPrice(&a, &contract.Terms, now)
			held[a.Contract] = a
		}
	}
	return held
}

func (l *Ledger) revise(request revisionRequest) (Adoption, error) {
	var plan *revisionPlan
	if err := l.Read(func(v View) { plan = v.t.planRevision(request) }); err != nil {
		return Adoption{}, err
	}
	if err := l.commit(entry{Revision: &plan.revision}); err != nil {
		return Adoption{}, err
	}
	return plan.result, nil
}

// adopt is Adopt within the caller's transaction. It applies the revision, and returns it for the journal's entry.
func (t *transaction) adopt(now time.Time, agreements []config.Agreement, site string) (Adoption, *revision) {
	plan := t.planRevision(revisionRequest{now: now, agreements: agreements, site: site, adopting: true})
	t.applyRevision(&plan.revision)
	return plan.result, &plan.revision
}

func (t *transaction) applyRevision(r *revision) {
	if r.Site != "" {
		t.setFact(siteFact, r.Site)
	}
	t.setFact(revisedFact, strconv.FormatInt(r.At.Unix(), 10))
	const endVersion = "UPDATE terms SET until = ? WHERE id = ?"
	const closeViolations = `UPDATE violations SET open = 0 WHERE open AND terms IN
		(SELECT other.id FROM terms gone JOIN terms other USING (contract, service) WHERE gone.id = ?)`
	for _, id := range r.Ended {
		t.exec(endVersion, cmp.Or(r.Until[id], r.At.Unix()), id)
		t.exec(closeViolations, id)
	}
	for _, id := range r.Replaced {
		t.exec(endVersion, cmp.Or(r.Until[id], r.At.Unix()), id)
	}
	t.rename(r.Renames)
	const insert = "INSERT INTO terms VALUES (NULL, ?1 ->> 'contract', ?1 ->> 'service', ?2, NULL, ?1)"
	for i, text := range r.New {
		since, backdated := r.Since[i]
		if !backdated {
			since = r.At.Unix()
		}
		t.exec(insert, string(text), since)
	}
	for id, origin := range r.Origins {
		t.setOrigin(id, origin)
	}
}

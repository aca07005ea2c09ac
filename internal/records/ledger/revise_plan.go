package ledger

import (
	"bytes"
	"encoding/json"
	"reflect"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// revisionRequest holds the arguments of Revise or Adopt.
type revisionRequest struct {
	now        time.Time
	agreements []config.Agreement
	site       string
	adopting   bool
}

// revisionPlan is the revision that meets a request, and the result that applying it will have.
type revisionPlan struct {
	revisionRequest
	revision revision
	result   Adoption
	// lastID is the highest ID of any version, including those that the plan adds.
	lastID int64
	// lastSeen is the last time at which the ledger's terms were known to be the site's.
	lastSeen time.Time
	err      error
}

// planRevision compares a request with the ledger. It changes nothing.
func (t *transaction) planRevision(request revisionRequest) *revisionPlan {
	p := &revisionPlan{
		revisionRequest: request,
		revision: revision{
			At:      request.now,
			Site:    request.site,
			Since:   map[int]int64{},
			Until:   map[int64]int64{},
			Origins: pairMap[config.ServiceID, config.Origin]{},
		},
	}
	t.queryRow("SELECT coalesce(max(id), 0) FROM terms", nil, &p.lastID)
	const lastSeen = `SELECT max(at) FROM
		(SELECT ended AS at FROM runs UNION ALL SELECT CAST(value AS INTEGER) FROM facts WHERE name = ?)`
	t.queryRow(lastSeen, list(revisedFact), asTime(&p.lastSeen))
	known := identify(t.heldServices(), request.agreements)
	p.revision.Renames = known.renames
	p.result.Renamed = known.renames
	for _, agreement := range request.agreements {
		revised := p.planService(agreement, known.services[agreement.ServiceID], known.contracts[agreement.Contract])
		p.result.Services = append(p.result.Services, revised)
	}
	for _, s := range known.gone {
		p.endService(s)
	}
	if t.err == nil {
		t.err = p.err
	}
	return p
}

// planService returns an agreement's version of terms. held is the same service in the ledger, and contract is the
// latest version of any service of the same contract. Either may be nil.
func (p *revisionPlan) planService(a config.Agreement, held, contract *service) Revised {
	if p.adopting && contract != nil && a.Term.Ended(p.now) {
		return p.keepEndedService(a, held)
	}
	p.noteOrigin(a, held)
	if contract != nil {
		keepPrice(&a, &contract.Terms, p.now)
	}
	if held == nil {
		p.result.Added = append(p.result.Added, a.ServiceID)
		if p.adopting && contract == nil {
			return p.addVersion(a, p.firstDayAfter(a, 0))
		}
		return p.addVersion(a, p.at())
	}
	sameTerms := held.inForce() && p.equalButForNames(a, held.Agreement)
	if sameTerms && held.SignedAs == a.ServiceID {
		return held.unchanged(a)
	}
	if !sameTerms {
		p.result.Changed = append(p.result.Changed, a.ServiceID)
	}
	return p.replaceVersion(a, held)
}

// replaceVersion adds the version that follows a service's latest.
func (p *revisionPlan) replaceVersion(a config.Agreement, held *service) Revised {
	since := p.at()
	if p.adopting && held.Term.Ended(p.now) {
		// The contract was renewed since the last ingest, and no other terms cover the time after its old end.
		_, end := held.Term.Span()
		since = p.firstDayAfter(a, max(end, held.Since.Unix(), held.Until.Unix()))
	}
	if held.inForce() {
		p.revision.Replaced = append(p.revision.Replaced, held.ID)
		if since.Before(p.at()) {
			p.revision.Until[held.ID] = since.Unix()
		}
	}
	revised := p.addVersion(a, since)
	revised.Follows = held.ID
	revised.FormerID = held.ServiceID
	return revised
}

// firstDayAfter returns the start of an agreement's contract, but no time before earliest or after the revision.
func (p *revisionPlan) firstDayAfter(a config.Agreement, earliest int64) time.Time {
	start, _ := a.Term.Span()
	return time.Unix(min(max(start, earliest), p.now.Unix()), 0).UTC()
}

// keepEndedService returns the last version of a service whose contract has ended, and adds none.
func (p *revisionPlan) keepEndedService(a config.Agreement, held *service) Revised {
	if held == nil {
		return Revised{Terms: record.Terms{Agreement: a}}
	}
	p.noteOrigin(a, held)
	revised := held.unchanged(a)
	if held.inForce() && !held.Term.Ended(p.now) {
		// The contract was cut short. Its version ends with its last day, unless it was seen running after that.
		_, end := a.Term.Span()
		end = min(max(end, p.lastSeen.Unix(), held.Since.Unix()), p.now.Unix())
		p.endService(held)
		p.revision.Until[held.ID] = end
		revised.Until = time.Unix(end, 0).UTC()
	}
	return revised
}

// unchanged returns the service's latest version under an agreement's name.
func (s *service) unchanged(a config.Agreement) Revised {
	revised := Revised{Terms: s.Terms, Follows: s.follows(), FormerID: s.ServiceID}
	revised.Rename(a.ServiceID)
	if a.Origin.File != "" {
		revised.Origin = a.Origin
	}
	return revised
}

func (p *revisionPlan) addVersion(a config.Agreement, since time.Time) Revised {
	if since.Before(p.at()) {
		p.revision.Since[len(p.revision.New)] = since.Unix()
	}
	p.revision.New = append(p.revision.New, p.encode(a))
	p.lastID++ // SQLite gives a new row the next ID, and no version is ever deleted.
	return Revised{Terms: record.Terms{ID: p.lastID, Since: since, SignedAs: a.ServiceID, Agreement: a}, IsNew: true}
}

func (p *revisionPlan) endService(s *service) {
	if !s.inForce() {
		return
	}
	p.revision.Ended = append(p.revision.Ended, s.ID)
	p.result.Ended = append(p.result.Ended, renamed(s.ServiceID, p.revision.Renames))
}

// noteOrigin stores an agreement's origin if it has changed. Files that the first release generated have no origins,
// and leave the stored ones alone.
func (p *revisionPlan) noteOrigin(a config.Agreement, held *service) {
	if a.Origin.File != "" && (held == nil || !reflect.DeepEqual(held.Origin, a.Origin)) {
		p.revision.Origins[a.ServiceID] = a.Origin
	}
}

// equalButForNames compares two agreements as this release encodes them, so the way in which an earlier release
// encoded the same terms is no difference.
func (p *revisionPlan) equalButForNames(a, b config.Agreement) bool {
	other := record.Terms{Agreement: b}
	other.Rename(a.ServiceID)
	return bytes.Equal(p.encode(a), p.encode(other.Agreement))
}

func (p *revisionPlan) encode(a config.Agreement) json.RawMessage {
	text, err := json.Marshal(&a)
	if err != nil {
		p.err = err
	}
	return text
}

// at returns the time of the revision as the ledger stores it.
func (p *revisionPlan) at() time.Time { return time.Unix(p.now.Unix(), 0).UTC() }

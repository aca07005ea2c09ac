package ledger

import (
	"encoding/json"
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
)

// revision is an entry's change to the terms in force: it ends some versions and adds others.
type revision struct {
	At   time.Time `json:"at"`
	Site string    `json:"site,omitempty"`
	// New holds the agreements that get a new version, and Ended the IDs of the versions that end.
	New   []json.RawMessage `json:"new,omitempty"`
	Ended []int64           `json:"ended,omitempty"`
}

// Revise puts agreements in force, and returns the ID of each one's version of terms. An agreement that differs from
// the ledger's gets a new version, and a version that matches no agreement is ended. If site is not empty, it is
// recorded as the folder that the agreements came from.
func (l *Ledger) Revise(now time.Time, agreements []config.Agreement, site string) (ids []int64, err error) {
	unmatched, err := l.termsInForce()
	if err != nil {
		return nil, err
	}
	r := &revision{At: now, Site: site}
	texts := make([]json.RawMessage, len(agreements))
	for i := range agreements {
		texts[i], err = json.Marshal(&agreements[i])
		if err != nil {
			return nil, err
		}
		if unmatched[string(texts[i])] == 0 {
			r.New = append(r.New, texts[i])
		}
		delete(unmatched, string(texts[i]))
	}
	r.Ended = slices.Sorted(maps.Values(unmatched))
	if err := l.commit(entry{Revision: r}); err != nil {
		return nil, err
	}
	inForce, err := l.termsInForce()
	if err != nil {
		return nil, err
	}
	for _, text := range texts {
		ids = append(ids, inForce[string(text)])
	}
	return ids, nil
}

// termsInForce returns the ID of each version of terms that has not ended, keyed by its agreement's JSON.
func (l *Ledger) termsInForce() (map[string]int64, error) {
	const query = "SELECT id, agreement FROM terms WHERE until IS NULL"
	ids := map[string]int64{}
	err := l.Read(func(v View) {
		var id int64
		var agreement string
		v.t.queryEach(query, nil, list(&id, &agreement), func() { ids[agreement] = id })
	})
	return ids, err
}

func (t *transaction) applyRevision(r *revision) {
	if r.Site != "" {
		t.setFact(siteFact, r.Site)
	}
	for _, id := range r.Ended {
		t.exec("UPDATE terms SET until = ? WHERE id = ?", r.At.Unix(), id)
	}
	if r.Ended != nil {
		t.exec("UPDATE violations SET open = 0 WHERE open AND terms IN (SELECT id FROM terms WHERE until IS NOT NULL)")
	}
	const insert = "INSERT INTO terms VALUES (NULL, ?1 ->> 'contract', ?1 ->> 'service', ?2, NULL, ?1)"
	for _, text := range r.New {
		t.exec(insert, string(text), r.At.Unix())
	}
}

package ledger

import (
	"encoding/json"
	"maps"
	"slices"
	"time"

	"example.com/esla/enforcer/config"
)

// revision is a change of terms.
type revision struct {
	At    time.Time         `json:"at"`
	Site  string            `json:"site,omitempty"`
	New   []json.RawMessage `json:"new,omitempty"`
	Ended []int64           `json:"ended,omitempty"`
}

// Revise puts some agreements in force, and gives the id of each one's terms. Those that
// differ from the ledger's get a new version, and those that are gone are ended. site, if
// not empty, is the folder that they came from.
func (l *Ledger) Revise(now time.Time, agreements []config.Agreement, site string) (ids []int64, err error) {
	var current map[string]int64
	read := func(v View) {
		var id int64
		var text string
		current = map[string]int64{}
		v.t.each("SELECT id, agreement FROM terms WHERE until IS NULL", nil, list(&id, &text), func() { current[text] = id })
	}
	if err := l.Read(read); err != nil {
		return nil, err
	}
	r := &revision{At: now, Site: site}
	texts := make([]json.RawMessage, len(agreements))
	for i := range agreements {
		texts[i], err = json.Marshal(&agreements[i])
		if err != nil {
			return nil, err
		}
		if current[string(texts[i])] == 0 {
			r.New = append(r.New, texts[i])
		}
		delete(current, string(texts[i]))
	}
	r.Ended = slices.Sorted(maps.Values(current))
	err = l.record(entry{Revision: r})
	if err == nil {
		err = l.Read(read)
	}
	for _, text := range texts {
		ids = append(ids, current[string(text)])
	}
	return ids, err
}

func (t *transaction) revise(r *revision) {
	if r.Site != "" {
		t.setFact("site", r.Site)
	}
	for _, id := range r.Ended {
		t.exec("UPDATE terms SET until = ? WHERE id = ?", r.At.Unix(), id)
	}
	if r.Ended != nil {
		t.exec("UPDATE violations SET open = 0 WHERE open AND terms IN (SELECT id FROM terms WHERE until IS NOT NULL)")
	}
	for _, text := range r.New {
		t.exec("INSERT INTO terms VALUES (NULL, ?1 ->> 'contract', ?1 ->> 'service', ?2, NULL, ?1)", string(text), r.At.Unix())
	}
}

package ledger

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"

	"example.com/esla/enforcer/config"
)

// Log is what the ledger keeps of an access log whose lines it has counted. The ledger does not interpret Outline or
// Routes.
type Log struct {
	// ID is 0 until the log is stored.
	ID int64
	// Earliest and Latest are the Unix times that bound the log's lines.
	Earliest, Latest int64
	// Outline is what the log's lines are recognised by.
	Outline []byte
	// Routes says which of the lines were counted. Logs that have the same Routes share one copy.
	Routes string
	// Services lists those for which lines were counted, by the names that they had then.
	Services []config.ServiceID
}

// Logs returns the logs of earlier intakes that have lines between two Unix times, except those with the given IDs.
func (in *Intake) Logs(earliest, latest int64, except map[int64]bool) (logs []Log, err error) {
	const query = "SELECT id, earliest, latest FROM logs WHERE latest >= ? AND earliest <= ? ORDER BY id"
	err = in.read(func(t *transaction) {
		var log Log
		t.queryEach(query, list(earliest, latest), list(&log.ID, &log.Earliest, &log.Latest), func() {
			if !except[log.ID] {
				logs = append(logs, log)
			}
		})
		routesByDigest := map[string]string{}
		for i := range logs {
			var digest string
			t.queryRow("SELECT routes, services, outline FROM logs WHERE id = ?", list(logs[i].ID),
				&digest, asJSON(&logs[i].Services), &logs[i].Outline)
			routes, isRead := routesByDigest[digest]
			if !isRead {
				t.queryRow("SELECT routes FROM log_routes WHERE digest = ?", list(digest), &routes)
				routesByDigest[digest] = routes
			}
			logs[i].Routes = routes
		}
	})
	return logs, err
}

// ReplaceLogs has Commit forget the logs with some IDs, and store others.
func (in *Intake) ReplaceLogs(removed []int64, added []Log) {
	in.onCommit(func(t *transaction) {
		for _, id := range removed {
			t.exec("DELETE FROM logs WHERE id = ?", id)
		}
		digests := map[string]string{}
		for _, log := range added {
			if digests[log.Routes] == "" {
				sum := sha256.Sum256([]byte(log.Routes))
				digests[log.Routes] = hex.EncodeToString(sum[:])
				t.exec("INSERT OR IGNORE INTO log_routes VALUES (?, ?)", digests[log.Routes], log.Routes)
			}
			services, err := json.Marshal(log.Services)
			if err != nil {
				t.fail(err)
			}
			t.exec("INSERT INTO logs VALUES (NULL, ?, ?, ?, ?, ?)",
				log.Earliest, log.Latest, digests[log.Routes], string(services), log.Outline)
		}
	})
}

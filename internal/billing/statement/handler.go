package statement

import (
	"encoding/json"
	"net/http"
	"time"

	"example.com/esla/model/calendar"
)

// Handler returns a handler that serves the statement for the current month so far, as JSON.
// state is the folder that holds the ledger.
func Handler(state string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		now := time.Now().Truncate(time.Second)
		today := calendar.Today(now)
		first := today.Add(0, 1-today.Day)
		s, err := Of(Request{State: state, First: first, Last: first.Add(1, -1), Span: CurrentMonth, Now: now})
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(s) // An error means that the client has disconnected.
	})
}

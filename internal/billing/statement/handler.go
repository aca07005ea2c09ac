package statement

import (
	"encoding/json"
	"net/http"
	"time"

	"example.com/esla/model/calendar"
)

// Handler serves this month's so far, from a state folder, as JSON.
func Handler(state string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		now := time.Now().Truncate(time.Second)
		first := calendar.Today(now).Add(0, 1-calendar.Today(now).Day)
		s, err := Of(Request{State: state, First: first, Last: first.Add(1, -1), Now: now})
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_ = json.NewEncoder(w).Encode(s) // whoever asked has gone
	})
}

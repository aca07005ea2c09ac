package ingest

import (
	"fmt"
	"time"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// describeReview returns the notes on measurements that were stored, but that a statement cannot use.
func describeReview(review ledger.Review) (notes []string) {
	for _, u := range review.Unbilled {
		notes = append(notes, fmt.Sprintf("no statement will use the measurements of %s %s, because %s: "+
			"to count them, ingest all the files into a new state folder, which takes the site as it is now for the "+
			"whole term", u.ServiceID, describeSpan(u.Times.Hull()), explainUnbilled(u)))
	}
	for i, s := range review.WithoutRequests {
		if i == maxListed {
			others := spelling.Count(len(review.WithoutRequests)-i, "more service")
			return append(notes, "and "+others+" with errors but no requests")
		}
		when := describeSpan(s.Times.Hull())
		if len(s.Times) > 1 {
			when = "for some of the time " + when
		}
		notes = append(notes, fmt.Sprintf("%s has errors but no requests %s, so that time has no error rate: "+
			"give the requests too, in the same file or another", s.ServiceID, when))
	}
	return notes
}

// explainUnbilled says from when a service counts.
func explainUnbilled(u ledger.Unbilled) string {
	for i, billed := range u.Billed {
		if billed.Start < u.Times.Hull().End {
			continue
		}
		if i == 0 {
			return "in this ledger it counts only from " + formatUnix(billed.Start) + " UTC"
		}
		return "in this ledger it had ended, and counts again only from " + formatUnix(billed.Start) + " UTC"
	}
	return "this ledger has no terms for it at that time"
}

// describeSpan names an interval, of which one end may be open.
func describeSpan(span record.Interval) string {
	switch {
	case span.End == calendar.Forever:
		return "from " + formatUnix(span.Start) + " UTC"
	case span.Start == 0:
		return "until " + formatUnix(span.End) + " UTC"
	}
	return "from " + formatUnix(span.Start) + " to " + formatUnix(span.End) + " UTC"
}

func formatUnix(at int64) string { return formatTime(time.Unix(at, 0)) }

package ingest

import (
	"slices"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/validator"
)

// Outcome is the result of a run.
type Outcome struct {
	Report *validator.Report `json:"report"`
	// Stored is false if the site or a file has a fault. The ledger is then as it was.
	Stored bool    `json:"stored"`
	Files  []*File `json:"files"`
	// Faults lists the faults that belong to no one file, such as rows that contradict each other.
	Faults []string `json:"faults,omitempty"`
	// Fix says what to do about Faults, if that is known.
	Fix string `json:"fix,omitempty"`
	// Notes says, in a clause each, which of the stored measurements a statement cannot use, and what to do about it.
	Notes []string `json:"notes,omitempty"`
	// Terms is nil unless Stored.
	Terms *Terms `json:"terms,omitempty"`

	state string
	now   time.Time
}

// Kind is a kind of file.
type Kind string

// The kinds.
const (
	CSV Kind = "csv"
	Log Kind = "log"
)

// File says what one file gave. It counts the rows of a CSV file, or the lines of a log. Each is in one count only.
type File struct {
	Name string `json:"name"`
	Kind Kind   `json:"kind"`
	// Added were new to the ledger, Repeated were known already, and Replaced overrode earlier rows.
	Added    int64 `json:"added"`
	Repeated int64 `json:"repeated"`
	Replaced int64 `json:"replaced"`
	// Unplaced belong to no service or lie outside its term, and Unreadable are lines that are not requests.
	Unplaced   int64 `json:"unplaced"`
	Unreadable int64 `json:"unreadable"`
	// From and Until bound the times of those that were placed.
	From  time.Time `json:"from,omitzero"`
	Until time.Time `json:"until,omitzero"`
	// Notes says, in a clause each, what was left out or assumed, and what to do about it.
	Notes []string `json:"notes,omitempty"`
	// Faults says, in a clause each, why the file is refused.
	Faults []string `json:"faults,omitempty"`
}

// cover widens the file's times to include an interval of Unix times.
func (f *File) cover(start, end int64) {
	if f.From.IsZero() || start < f.From.Unix() {
		f.From = time.Unix(start, 0).UTC()
	}
	if f.Until.IsZero() || end > f.Until.Unix() {
		f.Until = time.Unix(end, 0).UTC()
	}
}

func (f *File) placed() int64 { return f.Added + f.Repeated + f.Replaced }

// Terms says how the site's terms differed from the ledger's.
type Terms struct {
	// Adopted is true if the ledger took the differences. It does not while an enforcer runs, or if it is Replicated.
	Adopted    bool               `json:"adopted"`
	Replicated bool               `json:"replicated"`
	Added      []config.ServiceID `json:"added,omitempty"`
	Changed    []config.ServiceID `json:"changed,omitempty"`
	Ended      []config.ServiceID `json:"ended,omitempty"`
	Renamed    []ledger.Rename    `json:"renamed,omitempty"`
}

func termsOf(r ledger.Receipt) *Terms {
	return &Terms{
		Adopted:    r.Adopted,
		Replicated: r.Replicated,
		Added:      r.Added,
		Changed:    r.Changed,
		Ended:      r.Ended,
		Renamed:    r.Renamed,
	}
}

func (o *Outcome) hasFaults() bool {
	return len(o.Faults) > 0 || slices.ContainsFunc(o.Files, func(f *File) bool { return len(f.Faults) > 0 })
}

// checkCoverage adds a fault if everything in the files was left out or, when strict, if anything was.
func (o *Outcome) checkCoverage(strict bool) {
	var placed, leftOut int64
	for _, f := range o.Files {
		placed += f.placed()
		leftOut += f.Unplaced + f.Unreadable
	}
	switch {
	case leftOut > 0 && placed == 0:
		o.Faults = append(o.Faults, "nothing in the files belongs to a service of the site, within its term")
	case leftOut > 0 && strict:
		o.Faults = append(o.Faults, "some rows or lines were left out, and --strict allows none")
	}
}

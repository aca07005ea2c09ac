package ingest

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"example.com/esla/internal/records/ledger"
)

// maxRowYears is the longest time that one row may cover. A longer one has a mistyped year.
const maxRowYears = 10

// isRemark reports whether a row is a comment or a row of totals: it has no times, service or state.
func (r csvRow) isRemark() bool {
	start := r.cells[startColumn]
	if strings.HasPrefix(start, "# ") {
		return true
	}
	startsWithDigit := strings.IndexFunc(start, unicode.IsDigit) == 0
	return !startsWithDigit && r.cells[endColumn] == "" && r.cells[serviceColumn] == "" && r.cells[stateColumn] == ""
}

// parseRow reads a row's times and measurements. With an error it returns the column at fault. It returns errUndecided
// only after it has learnt what it can from the other cells.
func (n *notation) parseRow(row cells) (m ledger.Measurement, at column, err error) {
	var values [columnCount]int64
	undecided := false
	for c := range columnCount {
		values[c], err = n.parseCell(c, row[c])
		if errors.Is(err, errUndecided) {
			undecided = true
		} else if err != nil {
			return m, c, err
		}
	}
	if undecided {
		return m, 0, errUndecided
	}
	m.Start = values[startColumn]
	m.End = values[endColumn]
	copy(m.Amounts[:], values[stateColumn:])
	requests := values[requestsColumn]
	switch {
	case m.End <= m.Start:
		return m, endColumn, fmt.Errorf("%s is not after the start, %s", quote(row[endColumn]), quote(row[startColumn]))
	case m.Seconds() > maxRowYears*366*secondsPerDay:
		return m, endColumn, fmt.Errorf("%s is over %d years after the start", quote(row[endColumn]), maxRowYears)
	case requests != ledger.Unstated && values[errorsColumn] > requests:
		return m, errorsColumn, fmt.Errorf("%d is more than the requests, %d: requests must include errors",
			values[errorsColumn], requests)
	}
	return m, 0, nil
}

func (n *notation) parseCell(c column, text string) (int64, error) {
	switch c {
	case startColumn, endColumn:
		return n.parseTime(text)
	case contractColumn, serviceColumn:
		return 0, nil
	case stateColumn:
		return parseState(text)
	default:
		return n.parseCount(text)
	}
}

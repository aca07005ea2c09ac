package ingest

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"example.com/esla/internal/base/spelling"
)

// column is one of the columns that a measurements CSV can have.
type column int

// The columns from stateColumn on are in the order of ledger.RowMeasures.
const (
	startColumn column = iota
	endColumn
	contractColumn
	serviceColumn
	stateColumn
	requestsColumn
	errorsColumn
	bytesOutColumn
	bytesInColumn
	columnCount
)

var columnNames = [columnCount]string{
	"start", "end", "contract", "service", "state", "requests", "errors", "bytes_out", "bytes_in",
}

func (c column) String() string { return columnNames[c] }

const byteOrderMark = "\ufeff"

// columnNamed finds a column by its name, whatever its case, and with or without a space, dash or underscore.
func columnNamed(name string) (c column, found bool) {
	name = squash(name)
	i := slices.IndexFunc(columnNames[:], func(known string) bool { return squash(known) == name })
	return column(i), i >= 0
}

func squash(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || strings.ContainsRune("_-#'"+byteOrderMark, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)
}

// isHeader reports whether a row names enough columns to be meant as a header.
func isHeader(cells []string) bool {
	const enough = 2
	named := 0
	for _, cell := range cells {
		if _, found := columnNamed(cell); found {
			named++
		}
	}
	return named >= enough
}

// dialect is how a CSV file is written.
type dialect struct {
	separator rune
	// preamble is the number of bytes before the header, and preambleRows the number of lines in them. They may hold
	// a byte-order mark, Excel's sep= line, a title or empty rows.
	preamble, preambleRows int
	// endsLinesWithCR is true of files from old Macintosh spreadsheets.
	endsLinesWithCR bool
}

// findDialect looks for a header in the first lines of a text. A text with no header is not a measurements CSV.
func findDialect(head string) (d dialect, found bool) {
	const maxPreambleRows = 30
	if !strings.Contains(strings.TrimRight(head, "\r\n"), "\n") && strings.Contains(strings.TrimSpace(head), "\r") {
		d.endsLinesWithCR = true
		head = strings.ReplaceAll(head, "\r", "\n")
	}
	text := strings.TrimLeft(head, byteOrderMark)
	d.preamble = len(head) - len(text)
	for line := range strings.Lines(text) {
		for _, d.separator = range ",;\t|" {
			if cells, err := d.newReader(strings.NewReader(line)).Read(); err == nil && isHeader(cells) {
				return d, true
			}
		}
		d.preamble += len(line)
		d.preambleRows++
		if d.preambleRows > maxPreambleRows {
			break
		}
	}
	return dialect{}, false
}

func (d dialect) newReader(text io.Reader) *csv.Reader {
	r := csv.NewReader(text)
	r.Comma = d.separator
	r.FieldsPerRecord = -1
	r.TrimLeadingSpace = d.separator != '\t' // It would take an empty cell's tab for space.
	r.ReuseRecord = true
	return r
}

// header says where a file has each column.
type header struct {
	// index has each column's position in a row, or -1.
	index [columnCount]int
	width int
}

// parseHeader reads a header. Its notes name the columns that are ignored.
func parseHeader(cells []string) (h *header, notes, faults []string) {
	h = &header{width: len(cells)}
	for c := range h.index {
		h.index[c] = -1
	}
	var unknown []string
	for i, cell := range cells {
		c, found := columnNamed(cell)
		switch {
		case !found:
			unknown = append(unknown, cleanCell(cell))
		case h.index[c] >= 0:
			faults = append(faults, fmt.Sprintf("two columns are named %s: delete or rename one", c))
		default:
			h.index[c] = i
		}
	}
	absent := h.absent()
	for _, name := range unknown {
		if meant, found := misspeltColumn(name, absent); found {
			faults = append(faults, fmt.Sprintf("no column is named %s: write %s", quote(name), meant))
			absent = slices.DeleteFunc(absent, func(name string) bool { return name == meant })
		} else if name != "" {
			notes = append(notes, fmt.Sprintf("the column %s is ignored", quote(name)))
		}
	}
	return h, notes, append(faults, missingColumns(absent)...)
}

// absent returns the names of the columns that the file does not have.
func (h *header) absent() (names []string) {
	for c, i := range h.index {
		if i < 0 {
			names = append(names, columnNames[c])
		}
	}
	return names
}

// misspeltColumn returns the absent column that a name is very likely meant to be. "date" is not taken for "state".
func misspeltColumn(name string, absent []string) (meant string, found bool) {
	meant, found = spelling.Nearest(name, absent)
	return meant, found && strings.HasPrefix(squash(name), meant[:2])
}

func missingColumns(absent []string) (faults []string) {
	for _, required := range columnNames[:serviceColumn] {
		if slices.Contains(absent, required) {
			faults = append(faults, "the column "+required+" is missing")
		}
	}
	measures := columnNames[stateColumn:]
	if !slices.ContainsFunc(measures, func(name string) bool { return !slices.Contains(absent, name) }) {
		faults = append(faults, "no column has measurements: add "+spelling.Join(measures, "or"))
	}
	return faults
}

// cells holds a row's text in each column. An absent column's is empty.
type cells [columnCount]string

func (h *header) pick(record []string) (picked cells) {
	for c := range columnCount {
		picked[c] = h.cell(record, c)
	}
	return picked
}

func (h *header) cell(record []string, c column) string {
	if i := h.index[c]; i >= 0 && i < len(record) {
		return cleanCell(record[i])
	}
	return ""
}

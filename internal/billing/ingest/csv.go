package ingest

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/accesslog"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/model/calendar"
)

// csvReader reads measurements CSV files.
type csvReader struct {
	job *job
	// directory is made for the first file, so that a run with only logs does not pay for it.
	directory *directory
	files     map[*File]*ledger.CSVFile
}

func newCSVReader(j *job) *csvReader { return &csvReader{job: j, files: map[*File]*ledger.CSVFile{}} }

func (r *csvReader) read(in *input, result *File) error {
	if r.directory == nil {
		names, err := r.job.intake.Names()
		if err != nil {
			return err
		}
		r.directory = newDirectory(r.job.agreements, names)
	}
	stored := r.job.intake.AddFile(in.name)
	r.files[result] = stored
	d, _ := findDialect(in.head())
	f := newCSVFile(result, d, r.job.zone(), r.directory, stored.Add)
	text, err := accesslog.Decode(in)
	if err != nil {
		result.Faults = append(result.Faults, err.Error())
	} else {
		f.read(text)
	}
	if len(result.Faults) == 0 {
		result.Notes = append(result.Notes, f.notes(r.job.Request)...)
	}
	return nil
}

func (*csvReader) finish() error { return nil }

// countStored sorts each file's placed rows by what they did to the ledger, which is known once they are committed.
func (r *csvReader) countStored() {
	for result, stored := range r.files {
		result.Added, result.Replaced = stored.Stored()
		result.Repeated -= result.Added + result.Replaced
	}
}

// maxListed is how many faults of one file, and how many unknown names, are listed.
const maxListed = 10

// csvFile is the state of reading one file.
type csvFile struct {
	result    *File
	dialect   dialect
	notation  notation
	directory *directory
	add       func(config.ServiceID, ledger.Measurement)

	header *header
	// undecided holds the rows that wait for the end of the file, because they have an ambiguous cell.
	undecided []csvRow
	unplaced  map[config.ServiceID]*unplacedRows
	// firstRemark is the number of the first row that is not a measurement, such as a row of totals.
	firstRemark int
	// faults has the first faults, by row, and faultyRows counts all the rows that have one.
	faults     []rowFault
	faultyRows int
}

type csvRow struct {
	number int
	cells  cells
}

type rowFault struct {
	row  int
	text string
}

// unplacedRows counts the rows that have one unknown name.
type unplacedRows struct{ count, first int }

func newCSVFile(
	result *File, d dialect, zone calendar.Zone, names *directory, add func(config.ServiceID, ledger.Measurement),
) *csvFile {
	return &csvFile{
		result:    result,
		dialect:   d,
		notation:  notation{zone: zone, separator: d.separator},
		directory: names,
		add:       add,
		unplaced:  map[config.ServiceID]*unplacedRows{},
	}
}

// read reads a file's text, which has the header that findDialect found.
func (f *csvFile) read(text io.Reader) {
	if err := f.readRows(text); err != nil {
		f.result.Faults = append(f.result.Faults, "it cannot be read to its end: "+err.Error())
	}
	f.notation.complete = true
	for _, row := range f.undecided {
		f.takeRow(row)
	}
	slices.SortStableFunc(f.faults, func(a, b rowFault) int { return cmp.Compare(a.row, b.row) })
	for _, fault := range f.faults {
		f.result.Faults = append(f.result.Faults, fault.text)
	}
	if more := f.faultyRows - len(f.faults); more > 0 {
		f.result.Faults = append(f.result.Faults, "and "+spelling.Count(more, "more fault"))
	}
}

func (f *csvFile) readRows(text io.Reader) error {
	if _, err := io.CopyN(io.Discard, text, int64(f.dialect.preamble)); err != nil {
		return err
	}
	lines := &lineEnds{text: text, convertCR: f.dialect.endsLinesWithCR}
	records := f.dialect.newReader(lines)
	var number, width int
	for len(f.result.Faults) == 0 {
		record, err := records.Read()
		if parseErr, ok := errors.AsType[*csv.ParseError](err); ok {
			f.fail(f.dialect.preambleRows+parseErr.StartLine, "", errBadQuote)
			continue
		}
		if errors.Is(err, io.EOF) {
			if f.header != nil && width < f.header.width && width > 1 && !lines.isComplete() {
				f.fail(number, "", errCutShort)
			}
			return nil
		}
		if err != nil {
			return err
		}
		line, _ := records.FieldPos(0)
		number = f.dialect.preambleRows + line
		width = len(record)
		f.takeRecord(number, record)
	}
	return nil
}

var (
	errBadQuote = errors.New(`a quotation mark is out of place: put the whole cell in quotes, and write "" for each in it`)
	errCutShort = errors.New("the file ends in the middle of this row")
)

func (f *csvFile) takeRecord(number int, record []string) {
	if !hasText(record) {
		return
	}
	// Files that were joined have a header each.
	if f.header == nil || !strings.ContainsAny(f.header.cell(record, endColumn), "0123456789") && isHeader(record) {
		f.takeHeader(number, record)
		return
	}
	row := csvRow{number: number, cells: f.header.pick(record)}
	switch {
	case row.isRemark():
		f.result.Unreadable++
		f.firstRemark = cmp.Or(f.firstRemark, number)
	case len(record) > f.header.width && hasText(record[f.header.width:]):
		f.fail(number, "", fmt.Errorf("it has %d cells, and the header has %d: put a cell that has %q in it in quotes",
			len(record), f.header.width, f.dialect.separator))
	default:
		f.takeRow(row)
	}
}

func hasText(record []string) bool {
	return slices.ContainsFunc(record, func(cell string) bool { return cleanCell(cell) != "" })
}

func (f *csvFile) takeHeader(number int, record []string) {
	h, notes, faults := parseHeader(record)
	for _, note := range notes {
		if !slices.Contains(f.result.Notes, note) {
			f.result.Notes = append(f.result.Notes, note)
		}
	}
	for _, fault := range faults {
		f.result.Faults = append(f.result.Faults, fmt.Sprintf("row %d: %s", number, fault))
	}
	f.header = h
}

func (f *csvFile) takeRow(row csvRow) {
	m, at, err := f.notation.parseRow(row.cells)
	if errors.Is(err, errUndecided) {
		f.undecided = append(f.undecided, row)
		return
	}
	if err != nil {
		f.fail(row.number, at.String(), err)
		return
	}
	name := config.ServiceID{Contract: row.cells[contractColumn], Service: row.cells[serviceColumn]}
	id, found := f.directory.find(name)
	if !found {
		f.countUnplaced(name, row.number)
		return
	}
	m.Row = int32(row.number)
	f.add(id, m)
	f.result.Repeated++ // until countStored knows better
	f.result.cover(m.Start, m.End)
}

func (f *csvFile) countUnplaced(name config.ServiceID, row int) {
	f.result.Unplaced++
	if f.unplaced[name] == nil {
		f.unplaced[name] = &unplacedRows{first: row}
	}
	f.unplaced[name].count++
	f.unplaced[name].first = min(f.unplaced[name].first, row)
}

// fail records a fault of a row, and of one column unless that is "".
func (f *csvFile) fail(row int, column string, err error) {
	f.faultyRows++
	if len(f.faults) == maxListed {
		return
	}
	place := fmt.Sprintf("row %d", row)
	if column != "" {
		place += ", column " + column
	}
	f.faults = append(f.faults, rowFault{row: row, text: place + ": " + err.Error()})
}

// notes says what was left out of the file, and what was assumed.
func (f *csvFile) notes(r Request) []string {
	notes := f.unplacedNotes()
	add := func(applies bool, note string) {
		if applies {
			notes = append(notes, note)
		}
	}
	n := f.notation
	add(f.firstRemark > 0, fmt.Sprintf("rows with no times are left out, such as row %d", f.firstRemark))
	add(n.zoneless && r.Zone == nil, "times with no zone are read as UTC; if they are local, give --zone")
	add(len(f.undecided) > 0 && n.dayFirst && !n.monthFirst, "dates are read with the day first, as some of them must be")
	add(len(f.undecided) > 0 && n.monthFirst && !n.dayFirst, "dates are read with the month first, as some of them must be")
	add(n.scientific, "numbers such as 1.44E+09 are taken as written, but a spreadsheet may have rounded them")
	add(n.fractional, "fractions are rounded to whole requests and bytes")
	add(f.result.Until.After(r.Now), "some rows end in the future")
	return notes
}

// unplacedNotes explains the unknown names, the commonest first.
func (f *csvFile) unplacedNotes() (notes []string) {
	names := slices.SortedFunc(maps.Keys(f.unplaced), func(a, b config.ServiceID) int {
		return cmp.Or(f.unplaced[b].count-f.unplaced[a].count, f.unplaced[a].first-f.unplaced[b].first)
	})
	for i, name := range names {
		if i == maxListed {
			return append(notes, "and "+spelling.Count(len(names)-i, "more unknown name"))
		}
		rows := f.unplaced[name]
		which := fmt.Sprintf("row %d is", rows.first)
		if rows.count > 1 {
			which = fmt.Sprintf("row %d and %d more are", rows.first, rows.count-1)
		}
		notes = append(notes, which+" not placed: "+f.directory.explain(name))
	}
	return notes
}

// lineEnds passes a text on, and remembers how it ended. If convertCR is set, it changes each CR to LF.
type lineEnds struct {
	text      io.Reader
	convertCR bool
	last      byte
}

func (l *lineEnds) Read(buffer []byte) (int, error) {
	n, err := l.text.Read(buffer)
	if l.convertCR {
		copy(buffer, bytes.ReplaceAll(buffer[:n], []byte("\r"), []byte("\n")))
	}
	if n > 0 {
		l.last = buffer[n-1]
	}
	return n, err
}

// isComplete reports whether the text so far ends with a line break.
func (l *lineEnds) isComplete() bool { return l.last == '\n' }

package ingest

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/accesslog"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/records/ledger"
)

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
	// unknown has the rows with an unknown name. outside and partlyOutside have those that leave their service's term.
	unknown, outside, partlyOutside rowGroups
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

// readCSV reads a file that has a header. It gives add each row that it can place, and describes the file in result.
func readCSV(in *input, result *File, j *job, names *directory, add func(config.ServiceID, ledger.Measurement)) {
	d, _ := findDialect(in.head())
	text, err := accesslog.Decode(in)
	if err != nil {
		result.Faults = append(result.Faults, err.Error())
		return
	}
	f := &csvFile{
		result:        result,
		dialect:       d,
		notation:      notation{zone: j.zone(), separator: d.separator},
		directory:     names,
		add:           add,
		unknown:       rowGroups{},
		outside:       rowGroups{},
		partlyOutside: rowGroups{},
	}
	f.read(text)
	if len(result.Faults) == 0 {
		result.Notes = append(result.Notes, f.notes(j.Request)...)
	}
}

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
	errBadQuote = errors.New(
		`a quotation mark is out of place: put the whole cell in quotes, and write "" for each in it`,
	)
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
		f.result.Unplaced++
		f.unknown.add(name, row.number)
		return
	}
	term := f.directory.terms[id].Overlapping(m.Interval)
	if len(term) == 0 {
		f.result.Unplaced++
		f.outside.add(id, row.number)
		return
	}
	if term[0].Intersect(m.Interval) != m.Interval {
		f.partlyOutside.add(id, row.number)
	}
	m.Row = int32(row.number)
	f.add(id, m)
	f.result.Repeated++ // until countStored knows better
	f.result.cover(m.Start, m.End)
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

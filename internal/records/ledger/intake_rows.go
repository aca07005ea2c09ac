package ledger

import (
	"cmp"
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
)

// RowMeasures lists the measures that a row of a CSV file can give.
var RowMeasures = [...]record.Measure{Down, record.Requests, record.Errors, record.BytesOut, record.BytesIn}

// Unstated is the amount of a measure about which a row says nothing.
const Unstated = -1

// Measurement is one row of a CSV file.
type Measurement struct {
	record.Interval
	// Amounts has the amount of each of the RowMeasures, or Unstated. That of Down is 1 or 0.
	Amounts [len(RowMeasures)]int64
	// Row is the row's number in its file.
	Row int32
	// file is the file's index in the intake.
	file int32
}

// CSVFile is a CSV file within an intake.
type CSVFile struct {
	intake *Intake
	name   string
	index  int32
	// effects has what each row did to the ledger, by the row's number.
	effects []effect
}

// effect is what a row did to the ledger. A row has the highest effect of any of its measures.
type effect uint8

const (
	repeated effect = iota
	added
	replaced
)

// AddFile starts a CSV file. The name is kept, to say where a row came from if a later one contradicts it.
func (in *Intake) AddFile(name string) *CSVFile {
	file := &CSVFile{intake: in, name: name, index: int32(len(in.files))}
	in.files = append(in.files, file)
	return file
}

// Add adds a row.
func (f *CSVFile) Add(id config.ServiceID, m Measurement) {
	m.file = f.index
	f.intake.rows[id] = append(f.intake.rows[id], m)
	for len(f.effects) <= int(m.Row) {
		f.effects = append(f.effects, repeated)
	}
}

// Stored returns how many of the file's rows told the ledger something new, and how many overrode earlier rows. The
// rest were known already. It is valid after Commit.
func (f *CSVFile) Stored() (addedRows, replacingRows int64) {
	for _, e := range f.effects {
		switch e {
		case added:
			addedRows++
		case replaced:
			replacingRows++
		}
	}
	return addedRows, replacingRows
}

// firstFileNumber returns the number that the ledger gives to an intake's first file.
func (t *transaction) firstFileNumber() (number int32) {
	t.queryRow("SELECT coalesce(max(id), 0) + 1 FROM csv_files", nil, &number)
	return number
}

// storeFiles stores the names of the intake's files, unless none of them changed the ledger.
func (in *Intake) storeFiles(t *transaction) {
	hasNews := func(f *CSVFile) bool { return len(f.effects) > 0 && slices.Max(f.effects) > repeated }
	if !slices.ContainsFunc(in.files, hasNews) {
		return
	}
	first := t.firstFileNumber()
	for _, file := range in.files {
		t.exec("INSERT INTO csv_files VALUES (?, ?, ?)", first+file.index, file.name, in.Now.Unix())
	}
}

// rowMerger merges an intake's CSV rows with the ledger's, one service at a time.
type rowMerger struct {
	in        *Intake
	t         *transaction
	firstFile int32
	// id is the service that is being merged, and heldAs is its name in the ledger.
	id, heldAs config.ServiceID

	days           []intakeDay
	contradictions Contradictions
}

// mergeRows returns the days that the intake's rows change. It fails the transaction if rows contradict each other.
func (in *Intake) mergeRows(t *transaction, heldAs func(config.ServiceID) config.ServiceID) []intakeDay {
	m := &rowMerger{in: in, t: t, firstFile: t.firstFileNumber()}
	for _, id := range sortedIDs(in.rows) {
		m.id = id
		m.heldAs = heldAs(id)
		m.mergeService(in.rows[id])
	}
	if len(m.contradictions.First) > 0 {
		t.fail(m.contradictions)
	}
	return m.days
}

func (m *rowMerger) mergeService(measurements []Measurement) {
	slices.SortFunc(measurements, func(a, b Measurement) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.file, b.file), cmp.Compare(a.Row, b.Row))
	})
	var times record.Times
	for _, measurement := range measurements {
		times = times.With(measurement.Interval)
	}
	var distinct [len(RowMeasures)][]row
	for i := range RowMeasures {
		distinct[i] = m.distinctRows(measurements, i)
	}
	for _, day := range daysOf(times) {
		merged := map[record.Measure][]row{}
		for i, measure := range RowMeasures {
			if rows := rowsWithin(distinct[i], wholeDay(day)); len(rows) > 0 {
				merged[measure] = m.mergeDay(m.key(measure, day), rows)
			}
		}
		m.checkErrors(day, merged)
	}
}

func (m *rowMerger) key(measure record.Measure, day int64) dayKey {
	return dayKey{service: m.t.numberOf(m.heldAs), measure: measure, source: fromCSV, day: day}
}

// distinctRows returns what sorted measurements say about one of the RowMeasures, with each moment said once.
func (m *rowMerger) distinctRows(measurements []Measurement, measure int) (rows []row) {
	for _, measurement := range measurements {
		if measurement.Amounts[measure] == Unstated {
			continue
		}
		next := row{file: m.firstFile + measurement.file, number: measurement.Row}
		next.Count = record.Count{Interval: measurement.Interval, Amount: measurement.Amounts[measure], Per: 1}
		if RowMeasures[measure] != Down {
			next.Per = measurement.Seconds()
		}
		// All earlier rows that reach the start of this one agree with each other, so the last stands for them.
		if n := len(rows); n > 0 && next.Start < rows[n-1].End {
			if compareRates(next.Count, rows[n-1].Count) != 0 {
				m.contradict(RowMeasures[measure], rows[n-1], RowMeasures[measure], next)
				continue
			}
			next.Start = rows[n-1].End
		}
		if next.Seconds() > 0 {
			rows = append(rows, next)
		}
	}
	return rows
}

// mergeDay returns all of a day's rows, once some have been added to the stored ones.
func (m *rowMerger) mergeDay(key dayKey, rows []row) []row {
	stored := m.t.rowsOfDay(key)
	highest := repeated
	for _, next := range rows {
		e := m.effectOf(key.measure, next, rowsWithin(stored, next.Interval))
		effects := m.in.files[next.file-m.firstFile].effects
		effects[next.number] = max(effects[next.number], e)
		highest = max(highest, e)
	}
	if highest == repeated {
		return stored
	}
	merged := overlayRows(stored, rows)
	if highest == replaced {
		merged = overlayRows(rows, stored)
	}
	m.days = append(m.days, intakeDay{id: m.heldAs, dayKey: key, packedDay: packRows(key.day, merged)})
	return merged
}

// effectOf compares a row with the parts of stored rows that lie within it.
func (m *rowMerger) effectOf(measure record.Measure, next row, stored []row) effect {
	var known int64
	for _, earlier := range stored {
		if compareRates(earlier.Count, next.Count) != 0 {
			if !m.in.Replace {
				m.contradict(measure, earlier, measure, next)
			}
			return replaced
		}
		known += earlier.Seconds()
	}
	if known < next.Seconds() {
		return added
	}
	return repeated
}

// checkErrors finds the moments of a day at which one row gives more errors than another gives requests. merged has
// the day's rows of those measures that the intake gives.
func (m *rowMerger) checkErrors(day int64, merged map[record.Measure][]row) {
	if merged[record.Requests] == nil && merged[record.Errors] == nil {
		return
	}
	rowsOf := func(measure record.Measure) []row {
		if rows := merged[measure]; rows != nil {
			return rows
		}
		return m.t.rowsOfDay(m.key(measure, day))
	}
	requests := rowsOf(record.Requests)
	for _, failed := range rowsOf(record.Errors) {
		if failed.Amount == 0 {
			continue
		}
		for _, all := range rowsWithin(requests, failed.Interval) {
			if compareRates(failed.Count, all.Count) > 0 {
				m.contradict(record.Requests, all, record.Errors, failed)
			}
		}
	}
}

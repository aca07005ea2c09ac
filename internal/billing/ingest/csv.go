package ingest

import (
	"example.com/esla/internal/records/ledger"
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
		names, err := r.job.names()
		if err != nil {
			return err
		}
		terms, err := r.job.intake.Terms()
		if err != nil {
			return err
		}
		r.directory = newDirectory(r.job.agreements, names, terms)
	}
	stored := r.job.intake.AddFile(in.name)
	r.files[result] = stored
	readCSV(in, result, r.job, r.directory, stored.Add)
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

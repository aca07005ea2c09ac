package ingest

// logReader reads access logs. It gives their minutes to job.intake.AddMinute. The ledger's record of the lines that
// have been counted is read with Intake.read, and written with Intake.onCommit, in the measurements' transaction.
type logReader struct{ job *job }

func newLogReader(j *job) *logReader { return &logReader{job: j} }

func (*logReader) read(_ *input, result *File) error {
	result.Faults = append(result.Faults, "it is in no known format")
	return nil
}

func (*logReader) finish() error { return nil }

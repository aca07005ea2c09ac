package config

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// IsGenerated reports whether a folder holds generated files.
func IsGenerated(folder string) bool {
	_, err := os.Stat(filepath.Join(folder, ManagerFile))
	return err == nil
}

// Load reads the generated files in a folder. It checks that each file is valid, and that all were
// generated together.
func Load(folder string) (*Deployment, error) {
	var d Deployment
	l := loader{folder: folder}
	if err := l.load(ManagerFile, &d.Manager, d.Manager.check); err != nil {
		return nil, err
	}
	d.Dispatchers = make([]Dispatcher, len(d.Manager.Dispatchers))
	d.Admissions = make([]Admission, len(d.Manager.Dispatchers))
	checkReports := func() error { return d.Reports.check(&d.Manager) }
	errs := []error{l.load(ReportsFile, &d.Reports, checkReports), l.loadBilling(&d)}
	for i, managed := range d.Manager.Dispatchers {
		subfolder := DispatcherFolder(managed.Name)
		dispatcher := &d.Dispatchers[i]
		admission := &d.Admissions[i]
		checkDispatcher := func() error { return dispatcher.check(managed.Name, &d.Manager) }
		checkAdmission := func() error { return admission.check(dispatcher) }
		errs = append(errs, l.load(path.Join(subfolder, DispatcherFile), dispatcher, checkDispatcher))
		errs = append(errs, l.load(path.Join(subfolder, AdmissionFile), admission, checkAdmission))
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return &d, nil
}

// loader reads the files of one folder. It remembers the first file's generation, which the others must share.
type loader struct{ folder, generation string }

// loadBilling loads the BillingFile. Files that have no BillingTerms do without one that is missing, or that an
// earlier release has left behind.
func (l *loader) loadBilling(d *Deployment) error {
	err := l.load(BillingFile, &d.Billing, func() error { return d.Billing.check(&d.Manager) })
	isAbsent := errors.Is(err, fs.ErrNotExist) || errors.Is(err, errOtherGeneration)
	if isAbsent && !strings.HasSuffix(l.generation, NeedsBilling) {
		return nil
	}
	return err
}

var errOtherGeneration = errors.New("it was not generated together with " + ManagerFile)

// load decodes the named file into a pointer, and then calls check. An error names the file.
func (l *loader) load(name string, into any, check func() error) error {
	file := filepath.Join(l.folder, filepath.FromSlash(name))
	data, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if err := l.decode(data, into, check); err != nil {
		return fmt.Errorf("%s%s: %w; run esla generate again", file, lineOf(err, data), err)
	}
	return nil
}

func (l *loader) decode(data []byte, into any, check func() error) error {
	// The header comes first, so that a newer file is refused for its version and not for its new keys.
	if err := l.checkHeader(data); err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(into); err != nil {
		return err
	}
	return check()
}

func (l *loader) checkHeader(data []byte) error {
	var header Header
	if err := json.Unmarshal(data, &header); err != nil {
		return err
	}
	if header.Version != Version {
		return fmt.Errorf("it is in format version %d, and this esla reads version %d", header.Version, Version)
	}
	if l.generation != "" && header.Generation != l.generation {
		return errOtherGeneration
	}
	l.generation = header.Generation
	return nil
}

// lineOf returns ":line" for a JSON error that has a position in data, and "" for any other error.
func lineOf(err error, data []byte) string {
	lineAt := func(offset int64) string {
		before := data[:min(offset, int64(len(data)))]
		return fmt.Sprintf(":%d", 1+bytes.Count(before, []byte("\n")))
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return lineAt(syntax.Offset)
	}
	if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return lineAt(mistyped.Offset)
	}
	return ""
}

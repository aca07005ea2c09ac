package config

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
)

// IsGenerated reports whether a folder holds generated files.
func IsGenerated(folder string) bool {
	_, err := os.Stat(filepath.Join(folder, ManagerFile))
	return err == nil
}

// Load reads the generated files in a folder, and checks that they make sense
// and belong together.
func Load(folder string) (*Deployment, error) {
	var d Deployment
	l := loader{folder: folder}
	if err := load(&l, ManagerFile, &d.Manager, d.Manager.check); err != nil {
		return nil, err
	}
	d.Dispatchers = make([]Dispatcher, len(d.Manager.Dispatchers))
	d.Admissions = make([]Admission, len(d.Manager.Dispatchers))
	errs := []error{load(&l, ReportsFile, &d.Reports, func() error { return d.Reports.check(&d.Manager) })}
	for i, managed := range d.Manager.Dispatchers {
		own := DispatcherFolder(managed.Name)
		dispatcher := &d.Dispatchers[i]
		errs = append(errs,
			load(&l, path.Join(own, DispatcherFile), dispatcher, func() error { return dispatcher.check(managed.Name, &d.Manager) }),
			load(&l, path.Join(own, AdmissionFile), &d.Admissions[i], func() error { return d.Admissions[i].check(dispatcher) }))
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return &d, nil
}

type loader struct{ folder, generation string }

func load[File Manager | Dispatcher | Admission | Reports](l *loader, name string, into *File, check func() error) error {
	file := filepath.Join(l.folder, filepath.FromSlash(name))
	data, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	err = l.checkHeader(data)
	if err == nil {
		decoder := json.NewDecoder(bytes.NewReader(data))
		decoder.DisallowUnknownFields()
		err = decoder.Decode(into)
	}
	if err == nil {
		err = check()
	}
	if err != nil {
		return fmt.Errorf("%s%s: %w; run esla generate again", file, lineOf(err, data), err)
	}
	return nil
}

// checkHeader comes first, so that a newer file is refused for its version and
// not for its new keys.
func (l *loader) checkHeader(data []byte) error {
	var header Header
	switch err := json.Unmarshal(data, &header); {
	case err != nil:
		return err
	case header.Version != Version:
		return fmt.Errorf("it is in format version %d, and this esla reads version %d", header.Version, Version)
	case l.generation != "" && header.Generation != l.generation:
		return fmt.Errorf("it was not generated together with %s", ManagerFile)
	}
	l.generation = header.Generation
	return nil
}

// lineOf gives ":line" for an error that knows its place.
func lineOf(err error, data []byte) string {
	var offset int64
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		offset = syntax.Offset
	} else if mistyped, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		offset = mistyped.Offset
	} else {
		return ""
	}
	return fmt.Sprintf(":%d", 1+bytes.Count(data[:min(offset, int64(len(data)))], []byte("\n")))
}

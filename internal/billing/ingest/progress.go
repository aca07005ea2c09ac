package ingest

import (
	"fmt"
	"os"
)

// Progress says how far a run has read.
type Progress struct {
	// File is the name of the file that is being read.
	File string
	// Read and Total count the bytes of all the files, as they are on disk. Total is 0 if one of them is a stream.
	Read, Total int64
}

// progress counts the bytes that have been read.
type progress struct {
	Progress
	report func(Progress)
}

// newProgress adds up the sizes of a request's files. So a misspelt path is reported before any file is read.
func newProgress(r Request) (*progress, error) {
	p := &progress{report: r.OnProgress}
	hasStream := false
	for _, path := range r.Files {
		if path == stdinPath {
			hasStream = true
			continue
		}
		info, err := os.Stat(path)
		if err != nil {
			return nil, cannotRead(path, err)
		}
		if info.IsDir() {
			return nil, fmt.Errorf("%s is a folder: name the files in it", path)
		}
		hasStream = hasStream || !info.Mode().IsRegular()
		p.Total += info.Size()
	}
	if hasStream {
		p.Total = 0
	}
	return p, nil
}

func (p *progress) add(file string, bytes int) {
	p.File = file
	p.Read += int64(bytes)
	if p.report != nil {
		p.report(p.Progress)
	}
}

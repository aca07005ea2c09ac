package model

import (
	"io/fs"
	"os"
	"sync"

	"example.com/esla/internal/house"
	"example.com/esla/schema"
)

// Cache keeps the documents of a site that is loaded again and again, as in an
// editor. The sites that it gives share them, and must not be changed. The zero
// Cache is ready to use, and a nil one keeps nothing.
type Cache struct {
	mu      sync.Mutex
	entries map[string]cached
}

// reading is all that decides what a file is read as.
type reading struct {
	file  fs.FileInfo
	model *schema.Model
	house *house.Model
}

type cached struct {
	reading
	doc *document
}

func (c *Cache) get(file string, now reading) *document {
	if c == nil || now.file == nil {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	then := c.entries[file]
	if then.file == nil || then.model != now.model || then.house != now.house ||
		!os.SameFile(then.file, now.file) || then.file.Size() != now.file.Size() || !then.file.ModTime().Equal(now.file.ModTime()) {
		return nil
	}
	return then.doc
}

func (c *Cache) put(file string, as reading, doc *document) {
	if c == nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.entries == nil {
		c.entries = map[string]cached{}
	}
	c.entries[file] = cached{as, doc}
}

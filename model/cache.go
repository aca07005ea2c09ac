package model

import (
	"io/fs"
	"os"
	"sync"

	"example.com/esla/internal/house"
	"example.com/esla/schema"
)

// Cache keeps the decoded documents of a site that is loaded repeatedly, as in an editor. The sites that it returns
// share those documents, and must not be changed. The zero Cache is ready to use, and a nil Cache keeps nothing.
type Cache struct {
	mu      sync.Mutex // guards entries
	entries map[string]cacheEntry
}

// fileVersion is everything that decides the document that a file decodes to.
type fileVersion struct {
	info  fs.FileInfo
	model *schema.Model
	house *house.Model
}

func (v fileVersion) equal(other fileVersion) bool {
	if v.info == nil || other.info == nil {
		return false
	}
	unchanged := os.SameFile(v.info, other.info) &&
		v.info.Size() == other.info.Size() &&
		v.info.ModTime().Equal(other.info.ModTime())
	return unchanged && v.model == other.model && v.house == other.house
}

type cacheEntry struct {
	version fileVersion
	doc     *document
}

// get returns the cached document of a file, or nil if there is none for this version.
func (c *Cache) get(file string, version fileVersion) *document {
	if c == nil {
		return nil
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	entry := c.entries[file]
	if !entry.version.equal(version) {
		return nil
	}
	return entry.doc
}

func (c *Cache) put(file string, version fileVersion, doc *document) {
	if c == nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.entries == nil {
		c.entries = map[string]cacheEntry{}
	}
	c.entries[file] = cacheEntry{version: version, doc: doc}
}

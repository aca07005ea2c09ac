// Package templates holds the built-in text/template files, a folder for each
// target.
//
// NAME.tmpl at the top of a target's folder makes the file NAME, once for the
// farm. One under dispatcher/ makes a file for each dispatcher. A .part file
// makes nothing, and defines pieces for the others.
package templates

import "embed"

// Files has a folder for each target.
//
//go:embed enforcer
var Files embed.FS

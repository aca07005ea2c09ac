// Package templates holds the built-in text/template files, a folder for each
// target. docs/templates.md says what the files of a folder are for.
package templates

import "embed"

// Files has a folder for each target.
//
//go:embed */*
var Files embed.FS

// Package templates embeds the built-in targets. Each target is a folder of text/template files that
// package codegen runs. docs/templates.md explains the files in a target's folder.
package templates

import "embed"

// Files holds the built-in templates, with a folder for each target.
//
//go:embed */*
var Files embed.FS

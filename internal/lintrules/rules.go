//go:build ruleguard

// Package lintrules has the project's own checks for gocritic.
package lintrules

import "github.com/quasilyte/go-ruleguard/dsl"

// hiddenAssignment covers what gocritic's initClause leaves out: an assignment to an existing variable.
func hiddenAssignment(m dsl.Matcher) {
	m.Match(`$*_ = $*_`, `$_ += $_`, `$_ -= $_`, `$_ *= $_`, `$_ /= $_`, `$_ |= $_`).
		Where(m["$$"].Node.Parent().Is("IfStmt") || m["$$"].Node.Parent().Is("SwitchStmt")).
		Report(`write this action on its own line, before the condition`)
}

// mapAsIf finds a map literal that stands in for an if statement.
func mapAsIf(m dsl.Matcher) {
	m.Match(`map[bool]$_{$*_}[$_]`).Report(`use an if statement`)
}

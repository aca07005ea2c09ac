package ingest

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/spelling"
)

// problem says why some lines belong to no service.
type problem struct {
	kind problemKind
	host string
	// services names the services or the contract that the lines came nearest to.
	services string
}

type problemKind int

const (
	noHost problemKind = iota + 1
	unknownHost
	outsideTerm
	ambiguous
)

// describe returns the note on a number of lines that have the problem.
func (p problem) describe(count int64) string {
	lines := spelling.Count(int(count), "line")
	if p.host != "" {
		lines += " for " + p.host
	}
	const chooseOne = "say whose log this is with --contract or --service"
	switch p.kind {
	case noHost:
		return lines + " with no host or address of a service: " + chooseOne
	case unknownHost:
		return lines + ", which no service has as a Host"
	case outsideTerm:
		return lines + " outside the term of " + p.services
	}
	if p.host == "" {
		return fmt.Sprintf(
			"%s that could belong to %s: have the server log the host, or %s",
			lines,
			p.services,
			chooseOne,
		)
	}
	return fmt.Sprintf("%s that could belong to %s: have the server log the port, or %s", lines, p.services, chooseOne)
}

// nameSome lists the first few of some services in order of name, with a conjunction before the last.
func nameSome(ids []config.ServiceID, conjunction string) string {
	const maxNames = 3
	var names []string
	for _, id := range ids {
		names = append(names, id.String())
	}
	slices.Sort(names)
	if len(names) > maxNames {
		names = append(names[:maxNames], spelling.Count(len(ids)-maxNames, "other"))
	}
	return spelling.Join(names, conjunction)
}

// unplacedLines counts the lines that belong to no service, in bounded memory.
type unplacedLines struct {
	total     int64
	byProblem map[problem]int64
}

func (u *unplacedLines) add(p problem) {
	const maxProblems = 10_000
	if u.byProblem == nil {
		u.byProblem = map[problem]int64{}
	}
	u.total++
	if len(u.byProblem) < maxProblems || u.byProblem[p] > 0 {
		u.byProblem[p]++
	}
}

// notes describes the commonest problems, and counts the lines that have others.
func (u *unplacedLines) notes() (notes []string) {
	const maxNotes = 10
	problems := slices.SortedFunc(maps.Keys(u.byProblem), func(a, b problem) int {
		return cmp.Or(cmp.Compare(u.byProblem[b], u.byProblem[a]),
			cmp.Compare(a.host, b.host), cmp.Compare(a.kind, b.kind), cmp.Compare(a.services, b.services))
	})
	others := u.total
	for _, p := range problems[:min(len(problems), maxNotes)] {
		notes = append(notes, "not placed: "+p.describe(u.byProblem[p]))
		others -= u.byProblem[p]
	}
	if others > 0 {
		notes = append(notes, "not placed: "+spelling.Count(int(others), "line")+" for other hosts")
	}
	return notes
}

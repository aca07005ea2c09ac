package ingest

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/spelling"
)

// rowGroups counts some of a file's rows by the service that they name.
type rowGroups map[config.ServiceID]rowGroup

// rowGroup is a number of rows, and the number of the first.
type rowGroup struct{ count, first int }

func (groups rowGroups) add(name config.ServiceID, row int) {
	group := groups[name]
	groups[name] = rowGroup{count: group.count + 1, first: min(cmp.Or(group.first, row), row)}
}

// notes has a note on each of the largest groups, which explain completes. others is the noun for the rest.
func (groups rowGroups) notes(others string, explain func(config.ServiceID) string) (notes []string) {
	names := slices.SortedFunc(maps.Keys(groups), func(a, b config.ServiceID) int {
		return cmp.Or(groups[b].count-groups[a].count, groups[a].first-groups[b].first)
	})
	for i, name := range names {
		if i == maxListed {
			return append(notes, "and "+spelling.Count(len(names)-i, others))
		}
		rows := groups[name]
		which := fmt.Sprintf("row %d is ", rows.first)
		if rows.count > 1 {
			which = fmt.Sprintf("row %d and %d more are ", rows.first, rows.count-1)
		}
		notes = append(notes, which+explain(name))
	}
	return notes
}

package house

import (
	"slices"
	"strings"
	"sync"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/schema"
)

// pathIndex has the places of a contract by each ending of their paths.
var pathIndex = sync.OnceValue(func() map[string][]*schema.Place {
	index := map[string][]*schema.Place{}
	for place := range schema.Contract.Top().All() {
		for _, path := range endings(place) {
			index[path] = append(index[path], place)
		}
	}
	return index
})

// endings lists the ends of a place's path, shortest first.
func endings(place *schema.Place) []string {
	var all []string
	for ending := ""; place.Parent != nil; place = place.Parent {
		ending = strings.TrimSuffix(place.Name+"/"+ending, "/")
		all = append(all, ending)
	}
	return all
}

// Places lists the places of a contract that a path names. It gives nil if they
// are not all one field.
func Places(path string) []*schema.Place {
	places := pathIndex()[path]
	for _, place := range places {
		if place.Type != places[0].Type || place.Caption() != places[0].Caption() {
			return nil
		}
	}
	return places
}

// Path is a way to name a field, and what it means.
type Path struct{ Text, Meaning string }

// Paths lists, in a contract's order, the shortest path to each field wherever
// it is, and then the paths that keep it to one kind of service.
func Paths() []Path {
	var general, particular []Path
	seen := map[string]bool{}
	for place := range schema.Contract.Top().All() {
		names := endings(place)
		for i, path := range names {
			switch places := Places(path); {
			case places == nil || i > 0 && len(places) == len(Places(names[i-1])) || seen[path]:
			case i == 0 || Places(names[i-1]) == nil:
				general = append(general, Path{path, Meaning(path)})
			default:
				particular = append(particular, Path{path, Meaning(path)})
			}
			seen[path] = true
		}
	}
	return append(general, particular...)
}

// Meaning gives a path in plain words, or as it is if it names nothing.
func Meaning(path string) string {
	if places := Places(path); places != nil {
		return meaning(places[0], strings.Count(path, "/"))
	}
	return path
}

// meaning names a place by its caption, after that of the ancestor some steps up.
func meaning(place *schema.Place, up int) string {
	top := place
	for range up {
		top = top.Parent
	}
	if top.Caption() == place.Caption() {
		return place.Caption()
	}
	return top.Caption() + ": " + place.Caption()
}

// places reads a Path attribute.
func (r *reader) places(path *schema.Node) []*schema.Place {
	if path == nil || path.Unreadable {
		return nil
	}
	places := Places(path.Value)
	if places != nil {
		return places
	}
	var known, longer []string
	for _, p := range Paths() {
		known = append(known, p.Text)
		if strings.HasSuffix(p.Text, "/"+path.Value) && !slices.ContainsFunc(longer, func(l string) bool { return strings.HasSuffix(p.Text, "/"+l) }) {
			longer = append(longer, p.Text)
		}
	}
	if pathIndex()[path.Value] != nil {
		r.fault(path.At, "write "+spelling.Join(longer, "or"), "a contract has several fields called %s", path.Value)
	} else if meant, ok := spelling.Nearest(path.Value, known); ok {
		r.fault(path.At, "did you mean "+meant+"?", "a contract has no field %s", path.Value)
	} else {
		r.fault(path.At, "pick one from the editor's list, or see esla schema --format markdown", "a contract has no field %s", path.Value)
	}
	return nil
}

package house

import (
	"slices"
	"strings"
	"sync"

	"example.com/esla/internal/base/spelling"
	"example.com/esla/schema"
)

// pathIndex maps each suffix of a path to the places of a contract whose paths end in it.
var pathIndex = sync.OnceValue(func() map[string][]*schema.Place {
	index := map[string][]*schema.Place{}
	for place := range schema.Contract.Top().All() {
		for _, path := range pathSuffixes(place) {
			index[path] = append(index[path], place)
		}
	}
	return index
})

// anyService starts a path that names a part in every kind of service.
const anyService = "Service"

// namedWithParent lists the elements whose attributes a path cannot name alone. Their names are also those of a
// level's attributes, and a house model that limits "@From" means the hours of levels, not those of maintenance.
var namedWithParent = []string{"Maintenance", "CommittedRate"}

// pathSuffixes returns the paths that end at a place, from the most general: "Port", "Service/Port",
// "HTTPService/Port" and so on, up to the path that starts at the root element.
func pathSuffixes(place *schema.Place) []string {
	if place.Parent == nil {
		return nil
	}
	var all []string
	if !slices.Contains(namedWithParent, place.Parent.Name) {
		all = append(all, place.Name)
	}
	suffix := place.Name
	for ancestor := place.Parent; ancestor != nil; ancestor = ancestor.Parent {
		if ancestor.Parent == servicesPlace() {
			all = append(all, anyService+"/"+suffix)
		}
		suffix = ancestor.Name + "/" + suffix
		all = append(all, suffix)
	}
	return all
}

func servicesPlace() *schema.Place { return schema.Contract.Top().Part("ServicesSection") }

// Places returns the places of a contract whose paths end in the given path. It returns nil if there are none, or if
// they are different fields, with different types or captions.
func Places(path string) []*schema.Place {
	places := pathIndex()[path]
	for _, place := range places {
		if place.Type != places[0].Type || place.Caption() != places[0].Caption() {
			return nil
		}
	}
	return places
}

// Path is a way to name a contract field in a house model, with its meaning in plain words.
type Path struct{ Text, Meaning string }

// Paths returns the paths that the editor offers, in a contract's order. First comes the shortest path to each field,
// wherever the field occurs. Then come the longer paths that limit a field to, say, one kind of service. The
// caller must not change the list.
func Paths() []Path { return offeredPaths() }

var offeredPaths = sync.OnceValue(listPaths)

func listPaths() []Path {
	var general, particular []Path
	seen := map[string]bool{}
	for place := range schema.Contract.Top().All() {
		suffixes := pathSuffixes(place)
		for i, path := range suffixes {
			if seen[path] {
				continue
			}
			seen[path] = true
			var shorter []*schema.Place // what the path names without its first step
			if i > 0 {
				shorter = Places(suffixes[i-1])
			}
			places := Places(path)
			if places == nil || len(places) == len(shorter) {
				continue // the path is ambiguous, or no more specific than a shorter one
			}
			entry := Path{Text: path, Meaning: Meaning(path)}
			if shorter == nil {
				general = append(general, entry)
			} else {
				particular = append(particular, entry)
			}
		}
	}
	return append(general, particular...)
}

// Meaning returns a path in plain words. A path that names no field is returned unchanged.
func Meaning(path string) string {
	places := Places(path)
	if places == nil {
		return path
	}
	if strings.HasPrefix(path, anyService+"/") {
		return "Any service: " + places[0].Caption()
	}
	return qualifiedCaption(places[0], strings.Count(path, "/"))
}

// qualifiedCaption returns a place's caption, after the caption of the ancestor that is up steps above it.
func qualifiedCaption(place *schema.Place, up int) string {
	top := place
	for range up {
		top = top.Parent
	}
	if top.Caption() == place.Caption() {
		return place.Caption()
	}
	return top.Caption() + ": " + place.Caption()
}

// readPath returns the places that a Path attribute names. If it names no single field, readPath reports a fault and
// returns nil.
func (r *reader) readPath(path *schema.Node) []*schema.Place {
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
		if strings.HasSuffix(p.Text, "/"+path.Value) && !namesOnlyPlacesOf(p.Text, longer) {
			longer = append(longer, p.Text)
		}
	}
	if pathIndex()[path.Value] != nil {
		r.fault(path.At, "write "+spelling.Join(longer, "or"), "a contract has several fields called %s", path.Value)
		return nil
	}
	if longer != nil {
		r.fault(path.At, "write "+spelling.Join(longer, "or"), "the path %s must start with its element", path.Value)
		return nil
	}
	fix := "pick one from the editor's list, or see esla schema --format markdown"
	if meant, ok := spelling.Nearest(path.Value, known); ok {
		fix = "did you mean " + meant + "?"
	}
	r.fault(path.At, fix, "a contract has no field %s", path.Value)
	return nil
}

// namesOnlyPlacesOf reports whether a path is a narrower form of one of some other paths.
func namesOnlyPlacesOf(path string, others []string) bool {
	first := Places(path)[0]
	return slices.ContainsFunc(others, func(other string) bool { return slices.Contains(Places(other), first) })
}

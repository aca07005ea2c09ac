package codegen

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"example.com/esla/codegen/internal/view"
	"example.com/esla/internal/base/spelling"
	"example.com/esla/internal/base/xmltree"
	"example.com/esla/schema"
)

// readValues lays some files over each other.
func readValues(files ...source) (view.Values, error) {
	all := view.Values{}
	for _, file := range files {
		var document yaml.Node
		// Decoding into a map first finds repeated keys, and aliases that never end.
		err := cmp.Or(yaml.Unmarshal([]byte(file.text), &view.Values{}), yaml.Unmarshal([]byte(file.text), &document))
		if err != nil {
			return nil, fmt.Errorf("%s: %w; it should have lines of the form KEY: VALUE", file.origin, err)
		}
		for _, node := range document.Content {
			values, _ := valueOf(node).(view.Values)
			merge(all, values)
		}
	}
	return all, nil
}

// valueOf keeps a scalar as it is written, so that version 2.10 is not 2.1.
func valueOf(node *yaml.Node) any {
	switch node.Kind {
	case yaml.AliasNode:
		return valueOf(node.Alias)
	case yaml.MappingNode:
		values := view.Values{}
		for pair := range slices.Chunk(node.Content, 2) {
			values[pair[0].Value] = valueOf(pair[1])
		}
		return values
	case yaml.SequenceNode:
		list := []any{}
		for _, item := range node.Content {
			list = append(list, valueOf(item))
		}
		return list
	}
	switch node.Tag {
	case "!!bool":
		return strings.EqualFold(node.Value, "true")
	case "!!null":
		return ""
	}
	return node.Value
}

func merge(into, from view.Values) {
	for key, value := range from {
		inner, nested := value.(view.Values)
		if !nested {
			into[key] = value
			continue
		}
		if _, has := into[key].(view.Values); !has {
			into[key] = view.Values{}
		}
		merge(into[key].(view.Values), inner)
	}
}

// givenValues reads those of the command line, and refuses a key that no template
// of any target has, as a misspelt one would otherwise do nothing in silence.
func (r Request) givenValues(known map[string]*target) (view.Values, error) {
	var files []source
	for _, name := range r.ValueFiles {
		data, err := schema.ReadFile(name)
		if err != nil {
			return nil, err
		}
		text, _ := xmltree.Decode(data)
		files = append(files, source{origin: name, text: text})
	}
	values, err := readValues(files...)
	if err != nil {
		return nil, err
	}
	for _, setting := range r.Settings {
		key, text, found := strings.Cut(setting, "=")
		if !found || key == "" {
			return nil, fmt.Errorf("%q is not a setting: write it like device=eth1", setting)
		}
		var value any = text
		if text == "true" || text == "false" {
			value = text == "true"
		}
		for _, name := range slices.Backward(strings.Split(key, ".")) {
			value = view.Values{name: value}
		}
		merge(values, value.(view.Values))
	}
	return values, checkUsed(values, known)
}

var valueUse = regexp.MustCompile(`\.Values(?:\.(\w+)|\s+"([^"]*)")?`)

func checkUsed(values view.Values, known map[string]*target) error {
	var used []string
	for _, t := range known {
		for _, file := range t.files {
			for _, match := range valueUse.FindAllStringSubmatch(file.text, -1) {
				used = append(used, match[1]+match[2])
			}
		}
	}
	slices.Sort(used)
	used = slices.Compact(used)
	if slices.Contains(used, "") { // a template takes them all
		return nil
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if !slices.Contains(used, key) {
			return fmt.Errorf("no template uses the value %q: they use %s", key, spelling.Join(used, "and"))
		}
	}
	return nil
}

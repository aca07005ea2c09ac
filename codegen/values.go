package codegen

import (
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

// readValues parses files of values and merges them. A later file overrides an earlier one.
func readValues(files ...sourceFile) (view.Values, error) {
	all := view.Values{}
	for _, file := range files {
		document, err := parseYAML(file.text)
		if err != nil {
			return nil, fmt.Errorf("%s: %w; it should have lines of the form KEY: VALUE", file.origin, err)
		}
		for _, node := range document.Content {
			values, _ := valueOf(node).(view.Values)
			mergeValues(all, values)
		}
	}
	return all, nil
}

// parseYAML returns the syntax tree of a YAML mapping.
func parseYAML(text string) (*yaml.Node, error) {
	// Decoding into a map rejects repeated keys and cyclic aliases, which decoding into a node accepts.
	if err := yaml.Unmarshal([]byte(text), &view.Values{}); err != nil {
		return nil, err
	}
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(text), &document); err != nil {
		return nil, err
	}
	return &document, nil
}

// valueOf converts a YAML node to a template value. A number stays the text that was written, so that
// version 2.10 does not become 2.1.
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

// mergeValues copies the values of from into another map. Nested maps are merged key by key.
func mergeValues(into, from view.Values) {
	for key, value := range from {
		nested, isMap := value.(view.Values)
		if !isMap {
			into[key] = value
			continue
		}
		existing, isMap := into[key].(view.Values)
		if !isMap {
			existing = view.Values{}
			into[key] = existing
		}
		mergeValues(existing, nested)
	}
}

// overrideValues returns the values of the request's ValueFiles and Settings. It refuses a key that no
// template of any known target uses, because a misspelt key would otherwise be ignored silently.
func (r Request) overrideValues(known map[string]*target) (view.Values, error) {
	var files []sourceFile
	for _, name := range r.ValueFiles {
		data, err := schema.ReadFile(name)
		if err != nil {
			return nil, err
		}
		text, _ := xmltree.Decode(data)
		files = append(files, sourceFile{origin: name, text: text})
	}
	values, err := readValues(files...)
	if err != nil {
		return nil, err
	}
	for _, setting := range r.Settings {
		parsed, err := parseSetting(setting)
		if err != nil {
			return nil, err
		}
		mergeValues(values, parsed)
	}
	if err := checkValuesUsed(values, known); err != nil {
		return nil, err
	}
	return values, nil
}

// parseSetting parses KEY=VALUE. A key with dots in it sets a nested value.
func parseSetting(setting string) (view.Values, error) {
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
	return value.(view.Values), nil
}

// valueReference matches a use of .Values in a template. It captures the key of .Values.key, or of
// index .Values "key".
var valueReference = regexp.MustCompile(`\.Values(?:\.(\w+)|\s+"([^"]*)")?`)

// checkValuesUsed returns an error for a top-level key that no known target's templates refer to.
func checkValuesUsed(values view.Values, known map[string]*target) error {
	used := map[string]bool{}
	for _, t := range known {
		for _, file := range t.files {
			for _, match := range valueReference.FindAllStringSubmatch(file.text, -1) {
				used[match[1]+match[2]] = true
			}
		}
	}
	if used[""] { // a template takes .Values as a whole, so it may use any key
		return nil
	}
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if !used[key] {
			usedKeys := spelling.Join(slices.Sorted(maps.Keys(used)), "and")
			return fmt.Errorf("no template uses the value %q: they use %s", key, usedKeys)
		}
	}
	return nil
}

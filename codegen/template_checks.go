package codegen

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"reflect"
	"slices"
	"text/template/parse"

	"example.com/esla/internal/base/spelling"
)

// This file catches those mistakes in custom templates that text/template would accept silently.

// presentFunc is the template name of requirePresent.
const presentFunc = "present"

// requirePresent returns its argument, or an error if the argument is nil. Without it, text/template would
// write "<nil>" or "<no value>" into a configuration file.
func requirePresent(value any) (any, error) {
	v := reflect.ValueOf(value)
	if !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return nil, errors.New("this is absent here: test for it with {{with}}")
	}
	return value, nil
}

// addPresenceChecks appends presentFunc to the pipeline of each action that prints in a custom template.
func (t *target) addPresenceChecks() {
	for _, tmpl := range t.set.Templates() {
		if !t.files[tmpl.ParseName].custom {
			continue
		}
		walk(tmpl.Root, func(node parse.Node) {
			action, ok := node.(*parse.ActionNode)
			if !ok || len(action.Pipe.Decl) > 0 { // an assignment prints nothing
				return
			}
			function := parse.NewIdentifier(presentFunc).SetTree(tmpl.Tree).SetPos(action.Pos)
			call := &parse.CommandNode{NodeType: parse.NodeCommand, Pos: action.Pos, Args: []parse.Node{function}}
			action.Pipe.Cmds = append(action.Pipe.Cmds, call)
		})
	}
}

// checkDefinitions returns an error for a custom {{define}} that nothing calls, if its name looks like a
// misspelling of a template that is called.
func (t *target) checkDefinitions() error {
	called := map[string]bool{}
	definedIn := map[string]sourceFile{}
	for _, tmpl := range t.set.Templates() {
		file := t.files[tmpl.ParseName]
		_, isWholeFile := t.files[tmpl.Name()]
		if file.custom && !isWholeFile {
			definedIn[tmpl.Name()] = file
		}
		walk(tmpl.Root, func(node parse.Node) {
			if call, ok := node.(*parse.TemplateNode); ok {
				called[call.Name] = true
			}
		})
	}
	for _, name := range slices.Sorted(maps.Keys(definedIn)) {
		if called[name] {
			continue
		}
		if suggestion, ok := spelling.Nearest(name, slices.Sorted(maps.Keys(called))); ok {
			origin := definedIn[name].origin
			return fmt.Errorf("%s defines %q, which nothing uses; did you mean %q?", origin, name, suggestion)
		}
	}
	return nil
}

// checkOverrides returns an error for a custom template at the top of the target that has the name of a
// built-in template in a subfolder. Its author meant to override the built-in template.
func (t *target) checkOverrides() error {
	for _, name := range slices.Sorted(maps.Keys(t.files)) {
		folder := path.Dir(name)
		if t.files[name].custom || path.Ext(name) != ".tmpl" || folder == "." {
			continue
		}
		if misplaced := t.files[path.Base(name)]; misplaced.custom {
			return fmt.Errorf("%s replaces nothing: the built-in one is in the folder %s", misplaced.origin, folder)
		}
	}
	return nil
}

// walk calls visit for each node in a list, and for the nodes within each if, range and with.
func walk(list *parse.ListNode, visit func(parse.Node)) {
	if list == nil {
		return
	}
	for _, node := range list.Nodes {
		var branch parse.BranchNode
		switch n := node.(type) {
		case *parse.IfNode:
			branch = n.BranchNode
		case *parse.RangeNode:
			branch = n.BranchNode
		case *parse.WithNode:
			branch = n.BranchNode
		}
		visit(node)
		walk(branch.List, visit)
		walk(branch.ElseList, visit)
	}
}

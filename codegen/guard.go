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

// presentFunc ends each action of a user's template that prints. text/template would
// write "<nil>" or "<no value>" into a config.
const presentFunc = "present"

func present(value any) (any, error) {
	if v := reflect.ValueOf(value); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
		return nil, errors.New("this is absent here: test for it with {{with}}")
	}
	return value, nil
}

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

// guard finds the mistakes in a user's templates that would otherwise do nothing in silence.
func (t *target) guard() error {
	called := map[string]bool{}
	own := map[string]source{}
	for _, defined := range t.set.Templates() {
		file := t.files[defined.ParseName]
		if _, isFile := t.files[defined.Name()]; file.layer > 0 && !isFile {
			own[defined.Name()] = file
		}
		walk(defined.Root, func(node parse.Node) {
			if call, is := node.(*parse.TemplateNode); is {
				called[call.Name] = true
			} else if action, is := node.(*parse.ActionNode); is && file.layer > 0 && len(action.Pipe.Decl) == 0 {
				check := parse.NewIdentifier(presentFunc).SetTree(defined.Tree).SetPos(action.Pos)
				action.Pipe.Cmds = append(action.Pipe.Cmds, &parse.CommandNode{NodeType: parse.NodeCommand, Pos: action.Pos, Args: []parse.Node{check}})
			}
		})
	}
	for _, name := range slices.Sorted(maps.Keys(own)) {
		if meant, near := spelling.Nearest(name, slices.Sorted(maps.Keys(called))); !called[name] && near {
			return fmt.Errorf("%s defines %q, which nothing uses; did you mean %q?", own[name].origin, name, meant)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(t.files)) {
		if file, stray := t.files[name], t.files[path.Base(name)]; file.layer == 0 && stray.layer > 0 && path.Ext(name) == ".tmpl" && path.Dir(name) != "." {
			return fmt.Errorf("%s replaces nothing: the built-in one is in the folder %s", stray.origin, path.Dir(name))
		}
	}
	return nil
}

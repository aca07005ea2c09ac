package xmltree_test

import (
	"bytes"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"example.com/esla/internal/base/xmltree"
	"example.com/esla/internal/testkit"
)

func nested() *xmltree.Element {
	return &xmltree.Element{Name: "N", Children: []*xmltree.Element{{Name: "M", Text: "1 < 2"}}}
}

func patched(t *testing.T, data []byte, change func(*xmltree.Patch)) []byte {
	t.Helper()
	patch, err := xmltree.NewPatch(data)
	testkit.Check(t, err)
	change(patch)
	result, err := patch.Bytes()
	testkit.Check(t, err)
	return result
}

func TestPatchChangesOnlyWhatItIsAskedTo(t *testing.T) {
	for _, c := range []struct {
		before, want string
		change       func(p *xmltree.Patch, first *xmltree.Element)
	}{
		{
			"<R>\n\t<A/> <!-- é\n -->\n\n\t<B/>\n</R>",
			"<R>\n\t<A/> <!-- é\n -->\n\t<N>\n\t\t<M>1 &lt; 2</M>\n\t</N>\n\n\t<B/>\n</R>",
			func(p *xmltree.Patch, a *xmltree.Element) { p.InsertAfter(a, nested()) },
		},
		{
			"<R><A é = 'x>'\n   b='1'  c='2'/></R>",
			`<R><A z="0" é = 'x>' y="&quot;"  c="3"/></R>`,
			func(p *xmltree.Patch, a *xmltree.Element) {
				p.SetAttribute(a, "z", "0", "")
				p.SetAttribute(a, "é", "x>", "")
				p.SetAttribute(a, "y", `"`, "é")
				p.RemoveAttribute(a, "b")
				p.SetAttribute(a, "c", "3", "")
			},
		},
		{
			"<R>\n  <A b='1'>\n    <C/>\n  </A> <!-- after -->\n</R>",
			"<R>\n  <A b='1'/> <!-- after -->\n</R>",
			func(p *xmltree.Patch, a *xmltree.Element) { p.SetOnlyChild(a, nil) },
		},
		{
			"<R>\n <A><!--1-->\n<!--2-->\n<C><!--3--></C><!--4-->\n<!--5-->\n</A>\n</R>",
			"<R>\n <A>\n  <!--1-->\n  <!--2-->\n  <!--3-->\n  <!--4-->\n  <!--5-->\n  <X/>\n </A>\n</R>",
			func(p *xmltree.Patch, a *xmltree.Element) { p.SetOnlyChild(a, &xmltree.Element{Name: "X"}) },
		},
	} {
		got := patched(t, []byte(c.before), func(p *xmltree.Patch) { c.change(p, p.Root.Children[0]) })
		if string(got) != c.want {
			t.Errorf("got\n%s\nwant\n%s", got, c.want)
		}
	}
}

func TestPatchKeepsTheEncodingAndTheLineEnds(t *testing.T) {
	const before = "<R a='§'>\n  <!-- § --><A/>\n</R>\n"
	const want = "<R a='§'>\n  <!-- § --><A/>\n  <N>\n    <M>1 &lt; 2</M>\n  </N>\n</R>\n"
	for prolog, chosen := range map[string]encoding.Encoding{
		"":       encoding.Nop,
		"\ufeff": encoding.Nop,
		`<?xml version="1.0" encoding="ISO-8859-1"?>`:   charmap.ISO8859_1,
		`<?xml version="1.0" encoding="Shift_JIS"?>`:    japanese.ShiftJIS,
		"\ufeff<?xml version='1.0' encoding='UTF-16'?>": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"\ufeff<?xml version='1.0' encoding='UTF-32'?>": utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
	} {
		for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
			encode := func(text string) []byte {
				data, err := chosen.NewEncoder().Bytes([]byte(prolog + strings.ReplaceAll(text, "\n", lineEnd)))
				testkit.Check(t, err)
				return data
			}
			got := patched(t, encode(before), func(p *xmltree.Patch) { p.InsertAfter(p.Root.Children[0], nested()) })
			if !bytes.Equal(got, encode(want)) {
				t.Errorf("with %q and %q: got %q", prolog, lineEnd, got)
			}
		}
	}
}

func FuzzPatch(f *testing.F) {
	f.Add([]byte("\ufeff<R>\r\r\n<A b='é'\rc=\"2\"><!--x--><C/></A> <!-- y\r\n-->\n</R>"))
	f.Fuzz(func(t *testing.T, data []byte) {
		patch, err := xmltree.NewPatch(data)
		if err != nil || len(patch.Root.Children) == 0 {
			return
		}
		first := patch.Root.Children[0]
		patch.SetAttribute(first, "b", "new", "c")
		patch.SetOnlyChild(first, nested())
		patch.InsertAfter(first, nested())
		result, err := patch.Bytes()
		testkit.Check(t, err)
		doc := xmltree.Parse(result)
		if len(doc.Faults) > 0 {
			t.Fatalf("%q has the fault %v", result, doc.Faults[0])
		}
		children := doc.Root.Children
		if children[0].Attribute("b").Value != "new" || children[0].Children[0].Name != "N" || children[1].Name != "N" {
			t.Errorf("%q lacks a change", result)
		}
	})
}

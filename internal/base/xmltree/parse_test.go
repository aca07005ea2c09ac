package xmltree_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os/exec"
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

// malformed maps each document to the position of its first fault and part of the message.
var malformed = map[string]string{
	"":                                   "1:1 holds no XML",
	"<a/>\n<b/>":                         "2:1 second root",
	"<a/> x":                             "1:6 outside the root",
	"<a>\n <b>":                          "2:2 ends before b is closed",
	"<a><b></a>":                         "1:7 before b, opened on line 1, is closed",
	"<a>\n</b></a>":                      "2:1 never opened",
	"<a/></a>":                           "1:5 every element is closed",
	`<é x="1" x="2"/>`:                   "1:10 attribute x twice",
	`<a x=1/>`:                           "1:6 after the attribute x",
	`<a x=“1”/>`:                         "1:6 after the attribute x",
	`<a x="1"y="2"/>`:                    "1:9 in the start tag",
	`<a x="1><b y="2"/></a>`:             "1:4 no closing quote",
	"<a>R & D</a>":                       "1:6 lone &",
	"<a>1 < 2</a>":                       "1:6 lone <",
	"<a>&nbsp;</a>":                      "1:4 never expanded",
	"<a>&#0;</a>":                        "1:4 not a character",
	"<a>&#xD800;</a>":                    "1:4 not a character",
	"<a>]]></a>":                         "1:4 not allowed in text",
	"<a><![CDATA[x</a>":                  "1:4 never closed",
	"<a><!-- a -- b --></a>":             "1:11 inside a comment",
	"<a><!--></a>":                       "1:4 never closed",
	"<a>\x1b</a>":                        "1:4 control character U+001B",
	"<a>\ncaf\xe9</a>":                   "2:4 encoding that it does not declare",
	`<!-- --><?xml version="1.0"?><a/>`:  "1:9 must come first",
	`<?xml encoding="UTF-8"?><a/>`:       "1:1 declaration is malformed",
	"<a><!DOCTYPE a></a>":                "1:4 not allowed here",
	"<!DOCTYPE a [<!ELEMENT a ANY><a/>":  "1:1 DOCTYPE is malformed",
	`<?xml version="1.0" encoding="x"?>`: `1:1 "x" is unknown`,
}

func firstFault(data []byte) string {
	doc := xmltree.Parse(data)
	if len(doc.Faults) == 0 {
		return ""
	}
	return fmt.Sprintf("%d:%d %s", doc.Faults[0].At.Line, doc.Faults[0].At.Column, doc.Faults[0].Message)
}

func wantFault(t *testing.T, text, want string) {
	t.Helper()
	at, message, _ := strings.Cut(want, " ")
	if got := firstFault([]byte(text)); !strings.HasPrefix(got, at+" ") || !strings.Contains(got, message) {
		t.Errorf("%.60q: got %q, want %q", text, got, want)
	}
}

func TestFaultsHaveAPositionAndACause(t *testing.T) {
	for text, want := range malformed {
		wantFault(t, text, want)
	}
}

func TestEntitiesAreNeverExpanded(t *testing.T) {
	const doctype = `<!DOCTYPE a SYSTEM "a.dtd" [<!ENTITY x SYSTEM "parse_test.go"> <!ENTITY y "]>">]>`
	doc := xmltree.Parse([]byte(doctype + `<a>&x;&y;</a>`))
	if len(doc.Faults) != 2 || doc.Root.Text != "&x;&y;" {
		t.Errorf("got the text %q, with faults %v", doc.Root.Text, doc.Faults)
	}
}

func TestLimits(t *testing.T) {
	wantFault(t, strings.Repeat(" ", xmltree.MaxBytes+1), "1:1 larger than the limit of 32 MiB")
	wantFault(t, strings.Repeat("<a>", 1_000_000), "1:193 deeper than the limit of 64")
	wantFault(t, "<a>"+strings.Repeat("<b/>", xmltree.MaxElements), "1:4000000 more elements than the limit")
	var attributes strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&attributes, ` a%03d=""`, i)
	}
	wantFault(t, "<a"+attributes.String()+"/>", "1:2052 more attributes than the limit of 256")
}

func TestEncodingsAndLineEnds(t *testing.T) {
	for name, c := range map[string]struct {
		encoding       encoding.Encoding
		declared, word string
	}{
		"UTF-8 with a mark":   {encoding: unicode.UTF8BOM, declared: "UTF-8", word: "Café €"},
		"UTF-8 said to be 16": {encoding: unicode.UTF8, declared: "utf-16", word: "Café €"},
		"UTF-16 said to be 8": {
			encoding: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), declared: "UTF-8", word: "Café €",
		},
		"UTF-16 with no mark": {
			encoding: unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), declared: "UTF-16", word: "Café €",
		},
		"UTF-32": {
			encoding: utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), declared: "UTF-32", word: "Café €",
		},
		"1252 said to be Latin-1": {encoding: charmap.Windows1252, declared: "ISO-8859-1", word: "Café €"},
		"DOS":                     {encoding: charmap.CodePage850, declared: "IBM850", word: "Café"},
		"Cyrillic":                {encoding: charmap.KOI8R, declared: "koi8-r", word: "Кафе"},
		"Japanese":                {encoding: japanese.ShiftJIS, declared: "Shift_JIS", word: "喫茶"},
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			text := end + `<?xml version="1.0" encoding="` + c.declared + `"?>` + end +
				"<a>" + end + " <b>" + c.word + "</b></a>"
			data, err := c.encoding.NewEncoder().String(text)
			testkit.Check(t, err)
			doc := xmltree.Parse([]byte(data))
			wantAt := xmltree.Position{Line: 4, Column: 2}
			if len(doc.Faults) > 0 || doc.Root.Children[0].Text != c.word || doc.Root.Children[0].At != wantAt {
				t.Errorf("%s with %q: got %+v, faults %v", name, end, doc.Root, doc.Faults)
			}
		}
	}
	wantFault(t, `<?xml version="1.0" encoding="windows-1252"?><a>Café</a>`,
		"1:1 declares windows-1252, but its letters read as UTF-8")
	wantFault(t, `<?xml version="1.0" encoding="GB2312"?><a>日本</a>`, "1:1 declares GB2312, but")
	wantFault(t, `<?xml version="1.0" encoding="UTF-7"?><a/>`, "1:1 is unknown")
}

const wellFormed = `<?xml version="1.0" standalone='no'?>
<!-- before --><?note this?>
<a one="1 &amp; &#x32;" two='"'> <!-- opening -->
  <b>x<!-- inside -->y<![CDATA[<z>]]>&lt;</b> <!-- closing --> <!-- too -->
  <c/><d ></d >
  <é-1.x>text</é-1.x>
  <!-- last -->
</a>
<!-- after -->
`

func TestWriteKeepsTextAndNotes(t *testing.T) {
	const want = `<?xml version="1.0" encoding="UTF-8"?>
<!-- before -->
<?note this?>
<a one="1 &amp; 2" two="&quot;"> <!-- opening -->
  <b>xy&lt;z&gt;&lt;<!-- inside --></b> <!-- closing --> <!-- too -->
  <c/>
  <d/>
  <é-1.x>text</é-1.x>
  <!-- last -->
</a>
<!-- after -->
`
	if got := string(xmltree.Parse([]byte(wellFormed)).Bytes()); got != want {
		t.Errorf("got:\n%s", got)
	}
}

// The mutations leave the declaration alone: libxml2 accepts some faults in it, and this parser accepts a blank line
// before it.
func TestAgreesWithLibxml2OnWellFormedness(t *testing.T) {
	xmllint := testkit.Program(t, "xmllint")
	documents := map[string]string{}
	add := func(text string) { documents[fmt.Sprintf("%d.xml", len(documents))] = text }
	for text := range malformed {
		add(text)
	}
	random := rand.New(rand.NewPCG(1, 2))
	pieces := strings.Split(`<|>|/|&|;|"|'|=| |-|--|]]>|<b>|</b>|<!--|-->|<?|?>|<![CDATA[|&#|x|1|é|×|`+"\x01|\xff", "|")
	for range 3000 {
		text := wellFormed
		for range 1 + random.IntN(2) {
			at := 38 + random.IntN(len(text)-42)
			text = text[:at] + pieces[random.IntN(len(pieces))] + text[at+random.IntN(4):]
		}
		add(text)
	}
	command := exec.Command(xmllint, "--noout", "--nonet")
	command.Dir = testkit.Folder(t, documents)
	for name := range documents {
		command.Args = append(command.Args, name)
	}
	output, _ := command.CombinedOutput() // it fails, since some are malformed
	refused := map[string]bool{}
	for line := range strings.Lines(string(output)) {
		if strings.Contains(line, "parser error") {
			name, _, _ := strings.Cut(line, ":")
			refused[name] = true
		}
	}
	for name, text := range documents {
		if fault := firstFault([]byte(text)); (fault != "") != refused[name] {
			t.Errorf("xmllint refuses: %v; our fault: %q; for\n%s", refused[name], fault, text)
		}
	}
	if accepted := len(documents) - len(refused); accepted < 300 || len(refused) < 300 {
		t.Errorf("%d accepted and %d refused is too lopsided to tell much", accepted, len(refused))
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(wellFormed))
	f.Add([]byte("\xff\xfe<\x00a\x00/\x00>\x00"))
	for text := range malformed {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		doc := xmltree.Parse(data)
		for _, fault := range doc.Faults {
			if fault.At.Line < 1 || fault.At.Column < 1 {
				t.Fatalf("a fault has no place: %+v", fault)
			}
		}
		if len(doc.Faults) > 0 {
			return
		}
		again := xmltree.Parse(doc.Bytes())
		if len(again.Faults) > 0 {
			t.Fatalf("what was written does not read: %v\n%s", again.Faults, doc.Bytes())
		}
		if settled := xmltree.Parse(again.Bytes()); !bytes.Equal(settled.Bytes(), again.Bytes()) {
			t.Fatalf("writing does not settle:\n%s\n%s", again.Bytes(), settled.Bytes())
		}
	})
}

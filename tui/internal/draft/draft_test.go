package draft_test

import (
	"bytes"
	"os"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"example.com/esla/internal/house"
	"example.com/esla/internal/testkit"
	"example.com/esla/schema"
	"example.com/esla/tui/internal/draft"
)

func TestMain(m *testing.M) { testkit.SeededMain(m) }

var today = time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)

// strictHouse uses every feature of a house model.
const strictHouse = `<HouseModel>
<Field Path="AudioService" Presence="forbidden"/>
<Field Path="HTTPService/Port" Default="443"><Choice>80</Choice><Choice>443</Choice></Field>
<Field Path="Priority" Minimum="10" Maximum="50"/>
<Field Path="EndDate" Presence="required"/>
<Field Path="SampleInterval" Presence="forbidden"/>
<Rule Message="TLS needs a name"><If Path="Port" Is="443"/><Requires Path="Host"/></Rule>
<Rule Message="Backups are watched"><If Path="BackupService"/><Requires Path="Report/@Type" Is="Emergency"/></Rule>
<Rule Message="One kind of cap"><If Path="MaximumBandwidth"/><Excludes Path="MaximumThroughput"/></Rule>
<Rule Message="No Gold FTP"><If Path="FTPService"/><Excludes Path="@Grade" Is="Gold"/></Rule>
<Field Path="Tier/@Credit" Maximum="50%"/>
<Field Path="ProRata" Presence="forbidden"/>
<Field Path="@Tax" Default="20%"/>
<Rule Message="Promises have a price"><If Path="MonthlyUptime"/><Requires Path="@Monthly"/></Rule>
<Grade Name="Gold"><Priority>10</Priority><Report/>
  <Event Value="Initial"><ResourceList><MaximumBandwidth>1 MB/s</MaximumBandwidth></ResourceList></Event></Grade>
</HouseModel>`

func parseHouse(t *testing.T, text string) *house.Model {
	t.Helper()
	rules, faults := house.Read(schema.Read("house.xml", []byte(text), schema.House).Root)
	if rules == nil {
		t.Fatal(faults)
	}
	return rules
}

func allRows(d *draft.Draft) (rows []draft.Row) {
	for _, page := range d.Outline() {
		rows = append(rows, d.Form(page.Path, nil)...)
	}
	return rows
}

// validValue returns a value for a field, such as a user who read its help would enter.
func validValue(t *rapid.T, d *draft.Draft, row draft.Row) string {
	if choices, _ := d.Choices(row.Part); len(choices) > 0 {
		return rapid.SampledFrom(choices).Draw(t, "choice").Value
	}
	valueType := d.TypeOf(row.Part)
	if valueType == nil || valueType.Example == "" {
		return rapid.SampledFrom([]string{"plain", `R & D <"東京">`, "]]> --"}).Draw(t, "text")
	}
	text, _ := d.House.Nearest(row.Place, valueType.Example)
	return text
}

// doRandomEdit picks a row, and makes one of the changes that the editor offers there.
func doRandomEdit(t *rapid.T, d *draft.Draft, clipboard **draft.CopiedItem) {
	row := rapid.SampledFrom(allRows(d)).Draw(t, "row")
	performOne := func(actions []draft.Action) {
		if len(actions) > 0 {
			d.Perform(actions[rapid.IntRange(0, len(actions)-1).Draw(t, "index")])
		}
	}
	item, inItem := d.Item(row.Path)
	commands := []string{"use", "use", "use", "add", "clear", "delete", "move", "copy", "paste"}
	command := rapid.SampledFrom(commands).Draw(t, "command")
	switch {
	case command == "add" && d.Slots(row.Path) != nil:
		performOne(d.Additions(rapid.SampledFrom(d.Slots(row.Path)).Draw(t, "slot").Path))
	case command == "delete" && inItem:
		_, _ = d.Delete(item)
	case command == "move" && inItem:
		_, _ = d.Move(item, rapid.SampledFrom([]int{-1, +1}).Draw(t, "direction"))
	case command == "copy" && inItem:
		*clipboard = item.Copy()
	case command == "paste" && *clipboard != nil:
		_, _ = d.Paste(row.Path, *clipboard)
	case command == "clear" && row.Kind == draft.Field && !d.HasChoices(row.Part):
		d.TypeValue(row.Path, "")
	case row.Kind == draft.Field:
		d.TypeValue(row.Path, validValue(t, d, row))
	case row.Kind == draft.Variant:
		performOne(d.Variants(row.Path))
	case row.Kind == draft.Add:
		performOne(d.Additions(row.Path))
	}
	d.EndTyping()
}

func TestOfferedChoicesKeepADocumentValidAndUndoRestoresIt(t *testing.T) {
	open := func(file string) func() *draft.Draft {
		content, err := os.ReadFile("../../../samples/" + file)
		testkit.Check(t, err)
		// The editor would never format a file this way, so undo must restore the bytes and not just the tree.
		content = bytes.ReplaceAll(content, []byte("\n"), []byte("\r\n\r\n\t"))
		return func() *draft.Draft { return draft.Open(draft.Options{Now: today}, content) }
	}
	starts := map[string]func() *draft.Draft{
		"strict house": func() *draft.Draft {
			return draft.New(draft.Options{Model: schema.Contract, House: parseHouse(t, strictHouse), Now: today})
		},
		"open contract": open("time-zones/skyhooks.xml"),
		"open farm":     open("time-zones/farm.xml"),
		"open layout":   open("time-zones/layout.xml"),
		"open house":    open("starter/house.xml"),
	}
	for _, model := range schema.Models() {
		starts["new "+model.Name] = func() *draft.Draft { return draft.New(draft.Options{Model: model, Now: today}) }
	}
	for name, start := range starts {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rapid.Check(t, func(t *rapid.T) { checkSession(t, start()) })
		})
	}
}

// checkSession makes random edits, fills in the needed fields, and checks that the document is then valid and that
// undo and redo reproduce every version.
func checkSession(t *rapid.T, d *draft.Draft) {
	var clipboard *draft.CopiedItem
	versions := [][]byte{d.Content()}
	recordVersion := func() {
		if !bytes.Equal(d.Content(), versions[len(versions)-1]) {
			versions = append(versions, d.Content())
		}
	}
	for range rapid.IntRange(1, 12).Draw(t, "steps") {
		doRandomEdit(t, d, &clipboard)
		recordVersion()
		for _, fault := range schema.Read("", d.Content(), d.Model).Faults {
			path := d.Locator()(fault.At, "")
			if fault.Rule != schema.RuleValue || d.At(path).Value() != "" {
				t.Fatalf("%v, which is more than a blank, in\n%s", fault, d.Content())
			}
		}
	}
	for range 100 {
		rows := allRows(d)
		i := slices.IndexFunc(rows, func(row draft.Row) bool { return row.Needed })
		if i < 0 {
			break
		}
		d.TypeValue(rows[i].Path, validValue(t, d, rows[i]))
		d.EndTyping()
		recordVersion()
	}
	doc := schema.Read("", d.Content(), d.Model)
	breaches := d.House.Check(doc.Root)
	if doc.Faults != nil || breaches != nil {
		t.Fatalf("with every needed field filled in, %v and %v remain in\n%s", doc.Faults, breaches, d.Content())
	}

	for _, want := range slices.Backward(versions[:len(versions)-1]) {
		d.Undo()
		if !bytes.Equal(d.Content(), want) {
			t.Fatalf("after undo the content is\n%s\nwant\n%s", d.Content(), want)
		}
	}
	_, undone := d.Undo()
	if undone || d.HasUnsavedEdits() {
		t.Fatal("there is more to undo than was done")
	}
	for _, want := range versions[1:] {
		d.Redo()
		if !bytes.Equal(d.Content(), want) {
			t.Fatalf("after redo the content is\n%s\nwant\n%s", d.Content(), want)
		}
	}
}

func TestEveryFieldHasALabelHelpAndAStarterOrExample(t *testing.T) {
	var blanks []string
	d := draft.New(draft.Options{Model: schema.Contract, House: parseHouse(t, strictHouse), Now: today})
	for _, row := range allRows(d) {
		if row.Needed {
			blanks = append(blanks, row.Label)
		}
	}
	want := []string{
		"Contract name",
		"Company name", "Contact name", "Mail",
		"Company name", "Contact name", "Mail",
		"Host name",
	}
	if !slices.Equal(blanks, want) {
		t.Errorf("a new contract asks for %q, want %q", blanks, want)
	}
	freeText := []string{"OrganizationName", "Name", "@Message"}
	for _, model := range schema.Models() {
		for place := range model.Top().All() {
			if place.Label == "" || place.Help == "" {
				t.Errorf("%s has no label or no help", place.Path())
			}
			needsValue := place.Type != nil && place.Required && !place.Type.MayBeBlank()
			if !needsValue || slices.Contains(freeText, place.Name) {
				continue
			}
			if place.Default+place.Starter+place.Echo.Name+string(place.Refers)+place.Type.Example == "" {
				t.Errorf("%s has no starter, no list to pick from and no example", place.Path())
			}
		}
	}
}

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

// strict uses every kind of thing that a house model can say.
const strict = `<HouseModel>
<Field Path="AudioService" Presence="forbidden"/>
<Field Path="HTTPService/Port" Default="443"><Choice>80</Choice><Choice>443</Choice></Field>
<Field Path="Priority" Minimum="10" Maximum="50"/>
<Field Path="EndDate" Presence="required"/>
<Field Path="SampleInterval" Presence="forbidden"/>
<Rule Message="TLS needs a name"><If Path="Port" Is="443"/><Requires Path="Host"/></Rule>
<Rule Message="Backups are watched"><If Path="BackupService"/><Requires Path="Report/@Type" Is="Emergency"/></Rule>
<Rule Message="One kind of cap"><If Path="MaximumBandwidth"/><Excludes Path="MaximumThroughput"/></Rule>
<Rule Message="No Gold FTP"><If Path="FTPService"/><Excludes Path="@Grade" Is="Gold"/></Rule>
<Grade Name="Gold"><Priority>10</Priority><Report/><Event Value="Initial"><ResourceList><MaximumBandwidth>1 MB/s</MaximumBandwidth></ResourceList></Event></Grade>
</HouseModel>`

func houseOf(t *testing.T, text string) *house.Model {
	t.Helper()
	rules, faults := house.Read(schema.Read("house.xml", []byte(text), schema.House).Root)
	if rules == nil {
		t.Fatal(faults)
	}
	return rules
}

func rowsOf(d *draft.Draft) (rows []draft.Row) {
	for _, page := range d.Outline() {
		rows = append(rows, d.Form(page.Path, nil)...)
	}
	return rows
}

// valid gives a value for a field, as someone who reads its help would.
func valid(t *rapid.T, d *draft.Draft, row draft.Row) string {
	if choices, _ := d.Choices(row.Part); len(choices) > 0 {
		return rapid.SampledFrom(choices).Draw(t, "choice").Value
	}
	kind := d.TypeOf(row.Part)
	if kind == nil || kind.Example == "" {
		return rapid.SampledFrom([]string{"plain", `R & D <"東京">`, "]]> --"}).Draw(t, "text")
	}
	text, _ := d.House.Nearest(row.Place, kind.Example)
	return text
}

// act does one thing that the editor offers at some row.
func act(t *rapid.T, d *draft.Draft, clipping **draft.Clipping) {
	row := rapid.SampledFrom(rowsOf(d)).Draw(t, "row")
	accept := func(offers []draft.Offer) {
		if len(offers) > 0 {
			d.Accept(offers[rapid.IntRange(0, len(offers)-1).Draw(t, "offer")])
		}
	}
	item, inItem := d.Item(row.Path)
	switch action := rapid.SampledFrom([]string{"use", "use", "use", "add", "clear", "delete", "move", "copy", "paste"}).Draw(t, "action"); {
	case action == "add" && d.Slots(row.Path) != nil:
		accept(d.Additions(rapid.SampledFrom(d.Slots(row.Path)).Draw(t, "slot").Path))
	case action == "delete" && inItem:
		_, _ = d.Delete(item)
	case action == "move" && inItem:
		_, _ = d.Move(item, rapid.SampledFrom([]int{-1, +1}).Draw(t, "by"))
	case action == "copy" && inItem:
		*clipping = item.Copy()
	case action == "paste" && *clipping != nil:
		_, _ = d.Paste(row.Path, *clipping)
	case action == "clear" && row.Kind == draft.Field && !d.Chosen(row.Part):
		d.Type(row.Path, "")
	case row.Kind == draft.Field:
		d.Type(row.Path, valid(t, d, row))
	case row.Kind == draft.Variant:
		accept(d.Variants(row.Path))
	case row.Kind == draft.Add:
		accept(d.Additions(row.Path))
	}
	d.Settle()
}

func TestOfferedChoicesKeepADocumentValidAndUndoRestoresIt(t *testing.T) {
	open := func(file string) func() *draft.Draft {
		content, err := os.ReadFile("../../../samples/" + file)
		testkit.Check(t, err)
		content = bytes.ReplaceAll(content, []byte("\n"), []byte("\r\n\r\n\t")) // as the editor would not write it
		return func() *draft.Draft { return draft.Open(draft.Setting{Now: today}, content) }
	}
	starts := map[string]func() *draft.Draft{
		"strict house": func() *draft.Draft {
			return draft.New(draft.Setting{Model: schema.Contract, House: houseOf(t, strict), Now: today})
		},
		"open contract": open("time-zones/skyhooks.xml"), "open farm": open("time-zones/farm.xml"),
		"open layout": open("time-zones/layout.xml"), "open house": open("starter/house.xml"),
	}
	for _, model := range schema.Models() {
		starts["new "+model.Name] = func() *draft.Draft { return draft.New(draft.Setting{Model: model, Now: today}) }
	}
	for name, start := range starts {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rapid.Check(t, func(t *rapid.T) { checkSession(t, start()) })
		})
	}
}

func checkSession(t *rapid.T, d *draft.Draft) {
	var clipping *draft.Clipping
	versions := [][]byte{d.Content()}
	note := func() {
		if !bytes.Equal(d.Content(), versions[len(versions)-1]) {
			versions = append(versions, d.Content())
		}
	}
	for range rapid.IntRange(1, 12).Draw(t, "steps") {
		act(t, d, &clipping)
		note()
		for _, fault := range schema.Read("", d.Content(), d.Model).Faults {
			if path := d.Locator()(fault.At, ""); fault.Rule != schema.RuleValue || d.At(path).Value() != "" {
				t.Fatalf("%v, which is more than a blank, in\n%s", fault, d.Content())
			}
		}
	}
	for range 100 {
		rows := rowsOf(d)
		i := slices.IndexFunc(rows, func(row draft.Row) bool { return row.Needed })
		if i < 0 {
			break
		}
		d.Type(rows[i].Path, valid(t, d, rows[i]))
		d.Settle()
		note()
	}
	doc := schema.Read("", d.Content(), d.Model)
	if breaches := d.House.Check(doc.Root); doc.Faults != nil || breaches != nil {
		t.Fatalf("with every needed field filled in, %v and %v remain in\n%s", doc.Faults, breaches, d.Content())
	}

	for _, want := range slices.Backward(versions[:len(versions)-1]) {
		d.Undo()
		if !bytes.Equal(d.Content(), want) {
			t.Fatalf("undo gives\n%s\nwant\n%s", d.Content(), want)
		}
	}
	if _, more := d.Undo(); more || d.Touched() {
		t.Fatal("there is more to undo than was done")
	}
	for _, want := range versions[1:] {
		d.Redo()
		if !bytes.Equal(d.Content(), want) {
			t.Fatalf("redo gives\n%s\nwant\n%s", d.Content(), want)
		}
	}
}

func TestEveryFieldHasALabelHelpAndSomewhereToStart(t *testing.T) {
	var blanks []string
	for _, row := range rowsOf(draft.New(draft.Setting{Model: schema.Contract, House: houseOf(t, strict), Now: today})) {
		if row.Needed {
			blanks = append(blanks, row.Label)
		}
	}
	if want := []string{"Contract name", "Company name", "Contact name", "Mail", "Company name", "Contact name", "Mail", "Host name"}; !slices.Equal(blanks, want) {
		t.Errorf("a new contract asks for %q, want %q", blanks, want)
	}
	onlyTheUserKnows := []string{"OrganizationName", "Name", "@Message"}
	for _, model := range schema.Models() {
		for place := range model.Top().All() {
			if place.Label == "" || place.Help == "" {
				t.Errorf("%s has no label or no help", place.Path())
			}
			if kind := place.Type; kind != nil && place.Required && !kind.MayBeBlank() && !slices.Contains(onlyTheUserKnows, place.Name) &&
				place.Default+place.Starter+place.Echo.Name+string(place.Refers)+kind.Example == "" {
				t.Errorf("%s has no starter, no list to pick from and no example", place.Path())
			}
		}
	}
}

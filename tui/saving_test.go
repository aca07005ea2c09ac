package tui

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/esla/internal/testkit"
)

// untidyContract has a byte order mark, CRLF line endings, comments and CDATA, none of which the editor would add.
var untidyContract = "\ufeff<!-- signed -->\r\n" + strings.NewReplacer(
	"<Port>", "\r\n\t<!-- agreed by phone -->\r\n<Port>",
	"<ResourceList>", "<ResourceList><!-- a cap --><MaximumBandwidth><![CDATA[9 MB/s]]></MaximumBandwidth>",
).Replace(testkit.Expand(webContract("A", "80", "1 MB/s")))

func wantFileCount(t *testing.T, folder string, want int) {
	t.Helper()
	if entries, _ := os.ReadDir(folder); len(entries) != want {
		t.Errorf("the folder has %v, want %d files", entries, want)
	}
}

func TestAnUnchangedFileStaysByteForByte(t *testing.T) {
	folder := testkit.Folder(t, map[string]string{"a.xml": untidyContract})
	s := openSession(t, folder, "a.xml").press("enter enter enter enter down down")
	s.goTo("port").typeText("81").press("enter up").typeText("80").press("^s ^q")
	got := readFile(t, s.File)
	if !s.done || got != untidyContract {
		t.Errorf("done: %v, with\n%s", s.done, got)
	}
	wantFileCount(t, folder, 1)
}

func TestSavingKeepsCommentsAndLineEnds(t *testing.T) {
	s := openSession(t, testkit.Folder(t, map[string]string{"a.xml": untidyContract}), "a.xml")
	s.goTo("port").typeText("81").goTo("maximum band").press("backspace ^s")
	got := readFile(t, s.File)
	for _, want := range []string{
		"<!-- signed -->\r\n",
		"<!-- agreed by phone -->\r\n      <Port>81</Port>\r\n",
		"<!-- a cap -->",
	} {
		if !strings.Contains(got, want) || strings.Contains(got, "9 MB/s") {
			t.Errorf("%q is not in\n%s", want, got)
		}
	}
}

func TestQuittingAsksAndAnUnfinishedDraftIsSaved(t *testing.T) {
	folder := t.TempDir()
	s := openSession(t, folder, "a.xml").press("^q")
	if !s.done {
		t.Error("the editor asks before quitting, although nothing has changed")
	}
	openSession(t, folder, "a.xml").typeText("Gone").press("^q").shows("Save before quitting?").press("d")
	wantFileCount(t, folder, 0)
	openSession(t, folder, "a.xml").typeText("Half").press("^c k").shows("Company name Half").press("^q s")
	wantFileCount(t, folder, 1)
	openSession(t, folder, "a.xml").shows("Customer Half", "to fill in")
}

func TestAKilledEditorOffersRecovery(t *testing.T) {
	folder := testkit.Folder(t, map[string]string{"a.xml": webContract("A", "80", "1 MB/s")})
	first := openSession(t, folder, "a.xml").goTo("port").typeText("8443")
	openSession(t, folder, "a.xml").hides("Recover") // the first editor is still running
	first.recovery.Release()

	undecided := openSession(t, folder, "a.xml").shows("Recover unsaved work?").hides("has changed since").press("esc")
	undecided.recovery.Release()
	writeFile(t, first.File, readFile(t, first.File)+"\n")
	last := openSession(t, folder, "a.xml").shows("has changed since")
	last.press("r").contains("<Port>8443<").shows("not saved").press("^s ^q")
	if !strings.Contains(readFile(t, first.File), "8443") {
		t.Error("the recovered work is not saved")
	}
	wantFileCount(t, folder, 1)
}

func TestAChangeOnDiskIsDetected(t *testing.T) {
	theirs := testkit.Expand(webContract("Theirs", "80", "1 MB/s"))
	// For each answer, the contract names that a.xml and a-2.xml should have. "" means that the file should not exist.
	wantNames := map[string][2]string{
		"k":       {"Theirs", ""},
		"o":       {"Mine", ""},
		"c":       {"Theirs", "Mine"},
		"l ^z ^s": {"Mine", ""},
		"l ^s":    {"Theirs", ""},
	}
	for answer, want := range wantNames {
		folder := testkit.Folder(t, map[string]string{"a.xml": webContract("A", "80", "1 MB/s")})
		s := openSession(t, folder, "a.xml").press("enter").typeText("Mine")
		writeFile(t, s.File, theirs)
		s.press("^s").shows("has changed on disk").press(answer)
		for i, name := range []string{"a.xml", "a-2.xml"} {
			text, err := os.ReadFile(filepath.Join(folder, name))
			if !strings.Contains(string(text), want[i]) || (err != nil) != (want[i] == "") {
				t.Errorf("after %s, %s has %q, want the name %q", answer, name, text, want[i])
			}
		}
	}

	folder := t.TempDir()
	s := openSession(t, folder, "new.xml").typeText("Mine")
	writeFile(t, s.File, theirs)
	s.press("^s").shows("has changed on disk")
}

func TestBreakingAPublishedContractAsksFirst(t *testing.T) {
	folder := starterSite(t, map[string]string{
		"layout.xml": layoutOf("a.xml"),
		"a.xml":      webContract("A", "80", "1 MB/s"),
	})
	s := openSession(t, folder, "a.xml").shows("published contract")
	s.goTo("guaranteed band").typeText("2 Gbit/s").press("^s")
	s.shows("The site uses this contract")
	if strings.Contains(readFile(t, s.File), "Gbit") {
		t.Error("the contract was saved without confirmation")
	}
	s = openSession(t, folder, "farm.xml").goTo("network bandwidth").typeText("1 kB/s")
	s.press("^f ^s").shows("The site uses this farm")
}

func TestAFaultyFileOpensToBeFixed(t *testing.T) {
	faulty := strings.NewReplacer(
		"<Port>80</Port>", "<Prot>80</Prot>see ticket",
		"<Fax/>", "",
		`"web"`, `"web" Colour="red"`,
	).Replace(testkit.Expand(webContract("A", "80", "lots")))
	s := openSession(t, testkit.Folder(t, map[string]string{"a.xml": faulty}), "a.xml").enlarge().shows("6 errors")
	s.goTo("guaranteed band").typeText("1 MB/s").contains("see ticket", `Colour="red"`, "<Prot>")
	s.press("^t enter ^t enter").shows("3 errors")
	s.press("^t").shows("Colour * red", "Prot * 80", "Loose text * see ticket")
	s.press("enter enter ^t enter enter ^t enter")
	s.shows("Make it “Port”").press("enter").shows("✓ valid").contains("<Port>80</Port>", "no ticket", "no Colour")
}

func TestAFileThatIsNotXMLIsFixedAsText(t *testing.T) {
	valid := testkit.Expand(webContract("A", "80", "1 MB/s"))
	broken := strings.Replace(valid, "<Port>80</Port>", "\r\n\t<Port>80 & </Port>\r\n\t", 1)
	s := openSession(t, testkit.Folder(t, map[string]string{"a.xml": broken}), "a.xml")
	s.shows("Line 2:", "cannot be read")
	s.press("esc").shows("cannot be shown until").press("delete").shows("The text can be read")
	s.press("^z").shows("Line 2:")
	s.press("^y esc").shows("✓ valid", "Level Initial").press("^s")
	if got := readFile(t, s.File); got != strings.Replace(broken, "&", "", 1) {
		t.Errorf("more than the one character changed:\n%s", got)
	}
}

func TestANewerFormatIsRefused(t *testing.T) {
	folder := testkit.Folder(t, map[string]string{"a.xml": `<ESLA Version="2"/>`})
	_, err := newEditor(Options{File: filepath.Join(folder, "a.xml")})
	refusal, ok := errors.AsType[*Refusal](err)
	if !ok || refusal.Report.Findings[0].Rule != "format-version" {
		t.Errorf("got %v", err)
	}
}

func TestACopyOfAPublishedContractCountsInItsPlaceAndReplacesIt(t *testing.T) {
	folder := starterSite(t, map[string]string{
		"layout.xml": layoutOf("a.xml"),
		"a.xml":      webContract("A", "80", "60 Mbit/s"),
		"b.xml":      webContract("A", "80", "60 Mbit/s"),
	})
	s := openSession(t, folder, "b.xml").goTo("guaranteed band").typeText("70 Mbit/s")
	s.goTo("credit for each violation").typeText("5").press("^r").shows("in the place of a.xml")
	s.press("r").shows("Published")
	layout := readFile(t, filepath.Join(folder, "layout.xml"))
	if !strings.Contains(layout, "b.xml") || strings.Contains(layout, "a.xml") {
		t.Errorf("the layout is\n%s", layout)
	}
}

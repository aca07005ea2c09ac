package tui

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/esla/internal/testkit"
)

// untidy is as no program would write it.
var untidy = "\ufeff<!-- signed -->\r\n" + strings.NewReplacer(
	"<Port>", "\r\n\t<!-- agreed by phone -->\r\n<Port>",
	"<ResourceList>", "<ResourceList><!-- a cap --><MaximumBandwidth><![CDATA[9 MB/s]]></MaximumBandwidth>",
).Replace(testkit.Expand(shop("A", "80", "1 MB/s")))

func onlyFiles(t *testing.T, folder string, want int) {
	t.Helper()
	if entries, _ := os.ReadDir(folder); len(entries) != want {
		t.Errorf("the folder has %v, want %d files", entries, want)
	}
}

func TestAnUnchangedFileStaysByteForByte(t *testing.T) {
	folder := testkit.Folder(t, map[string]string{"a.xml": untidy})
	s := edit(t, folder, "a.xml").press("enter enter enter enter down down").at("port").write("81").press("enter up").write("80").press("^s ^q")
	if got := read(t, s.File); !s.done || got != untidy {
		t.Errorf("done: %v, with\n%s", s.done, got)
	}
	onlyFiles(t, folder, 1)
}

func TestSavingKeepsCommentsAndLineEnds(t *testing.T) {
	s := edit(t, testkit.Folder(t, map[string]string{"a.xml": untidy}), "a.xml")
	s.at("port").write("81").at("maximum band").press("backspace ^s")
	for _, want := range []string{"<!-- signed -->\r\n", "<!-- agreed by phone -->\r\n      <Port>81</Port>\r\n", "<!-- a cap -->"} {
		if got := read(t, s.File); !strings.Contains(got, want) || strings.Contains(got, "9 MB/s") {
			t.Errorf("%q is not in\n%s", want, got)
		}
	}
}

func TestQuittingAsksAndAnUnfinishedDraftIsSaved(t *testing.T) {
	folder := t.TempDir()
	if s := edit(t, folder, "a.xml").press("^q"); !s.done {
		t.Error("it asks with nothing to lose")
	}
	edit(t, folder, "a.xml").write("Gone").press("^q").shows("Save before quitting?").press("d")
	onlyFiles(t, folder, 0)
	edit(t, folder, "a.xml").write("Half").press("^c k").shows("Company name Half").press("^q s")
	onlyFiles(t, folder, 1)
	edit(t, folder, "a.xml").shows("Customer Half", "to fill in")
}

func TestAKilledEditorOffersRecovery(t *testing.T) {
	folder := testkit.Folder(t, map[string]string{"a.xml": shop("A", "80", "1 MB/s")})
	first := edit(t, folder, "a.xml").at("port").write("8443")
	edit(t, folder, "a.xml").lacks("Recover") // the first is still alive
	first.recovery.Release()

	undecided := edit(t, folder, "a.xml").shows("Recover unsaved work?").lacks("has changed since").press("esc")
	undecided.recovery.Release()
	write(t, first.File, read(t, first.File)+"\n")
	edit(t, folder, "a.xml").shows("has changed since").press("r").holds("<Port>8443<").shows("not saved").press("^s ^q")
	if !strings.Contains(read(t, first.File), "8443") {
		t.Error("the recovered work is not saved")
	}
	onlyFiles(t, folder, 1)
}

func TestAChangeOnDiskIsNoticed(t *testing.T) {
	theirs := testkit.Expand(shop("Theirs", "80", "1 MB/s"))
	for answer, want := range map[string][2]string{"k": {"Theirs"}, "o": {"Mine"}, "c": {"Theirs", "Mine"}, "l ^z ^s": {"Mine"}, "l ^s": {"Theirs"}} {
		folder := testkit.Folder(t, map[string]string{"a.xml": shop("A", "80", "1 MB/s")})
		s := edit(t, folder, "a.xml").press("enter").write("Mine")
		write(t, s.File, theirs)
		s.press("^s").shows("has changed on disk").press(answer)
		for i, name := range []string{"a.xml", "a-2.xml"} {
			if text, err := os.ReadFile(filepath.Join(folder, name)); !strings.Contains(string(text), want[i]) || (err != nil) != (want[i] == "") {
				t.Errorf("after %s, %s has %q, want the name %q", answer, name, text, want[i])
			}
		}
	}

	folder := t.TempDir()
	s := edit(t, folder, "new.xml").write("Mine")
	write(t, s.File, theirs)
	s.press("^s").shows("has changed on disk")
}

func TestBreakingAPublishedContractAsksFirst(t *testing.T) {
	folder := starterSite(t, map[string]string{"layout.xml": layoutOf("a.xml"), "a.xml": shop("A", "80", "1 MB/s")})
	s := edit(t, folder, "a.xml").shows("published contract").at("guaranteed band").write("2 Gbit/s").press("^s")
	s.shows("The site uses this contract")
	if strings.Contains(read(t, s.File), "Gbit") {
		t.Error("it is saved unasked")
	}
	edit(t, folder, "farm.xml").at("network bandwidth").write("1 kB/s").press("^f ^s").shows("The site uses this farm")
}

func TestAFaultyFileOpensToBeMended(t *testing.T) {
	faulty := strings.NewReplacer("<Port>80</Port>", "<Prot>80</Prot>see ticket", "<Fax/>", "", `"web"`, `"web" Colour="red"`).
		Replace(testkit.Expand(shop("A", "80", "lots")))
	s := edit(t, testkit.Folder(t, map[string]string{"a.xml": faulty}), "a.xml").roomy().shows("6 errors")
	s.at("guaranteed band").write("1 MB/s").holds("see ticket", `Colour="red"`, "<Prot>")
	s.press("^t enter ^t enter").shows("3 errors")
	s.press("^t").shows("Colour * red", "Prot * 80", "Loose text * see ticket").press("enter enter ^t enter enter ^t enter")
	s.shows("Make it “Port”").press("enter").shows("✓ valid").holds("<Port>80</Port>", "no ticket", "no Colour")
}

func TestAFileThatIsNotXMLIsMendedAsText(t *testing.T) {
	broken := strings.Replace(testkit.Expand(shop("A", "80", "1 MB/s")), "<Port>80</Port>", "\r\n\t<Port>80 & </Port>\r\n\t", 1)
	s := edit(t, testkit.Folder(t, map[string]string{"a.xml": broken}), "a.xml").shows("Line 2:", "cannot be read")
	s.press("esc").shows("cannot be shown until").press("delete").shows("The text can be read").press("^z").shows("Line 2:")
	s.press("^y esc").shows("✓ valid", "Level Initial").press("^s")
	if got := read(t, s.File); got != strings.Replace(broken, "&", "", 1) {
		t.Errorf("more than the one character changed:\n%s", got)
	}
}

func TestANewerFormatIsRefused(t *testing.T) {
	_, err := open(Options{File: filepath.Join(testkit.Folder(t, map[string]string{"a.xml": `<ESLA Version="2"/>`}), "a.xml")})
	if refusal, is := errors.AsType[*Refusal](err); !is || refusal.Report.Findings[0].Rule != "format-version" {
		t.Errorf("got %v", err)
	}
}

func TestACopyOfAPublishedContractCountsInItsPlaceAndReplacesIt(t *testing.T) {
	folder := starterSite(t, map[string]string{"layout.xml": layoutOf("a.xml"), "a.xml": shop("A", "80", "60 Mbit/s"), "b.xml": shop("A", "80", "60 Mbit/s")})
	edit(t, folder, "b.xml").at("guaranteed band").write("70 Mbit/s").at("credit for each violation").write("5").press("^r").shows("in the place of a.xml").press("r").shows("Published")
	if layout := read(t, filepath.Join(folder, "layout.xml")); !strings.Contains(layout, "b.xml") || strings.Contains(layout, "a.xml") {
		t.Errorf("the layout is\n%s", layout)
	}
}

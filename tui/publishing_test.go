package tui

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"example.com/esla/internal/testkit"
)

func TestTheEditorPreviewsAndThenHoldsThePublishedText(t *testing.T) {
	s := newContract(t, nil).press("^p end")
	preview := s.screen()
	s.press("esc ^r").shows("Publishing writes today's rates into it").press("enter").shows("Published").press("k")

	// The editor writes canonical text, so the agreement's digest is that of the file.
	published := readFile(t, s.File)
	digest := fmt.Sprintf("%x", sha256.Sum256([]byte(published)))
	if !strings.Contains(published, "<Rates") || !strings.Contains(preview, digest) {
		t.Errorf("the preview\n%s\nshould have the digest %s of\n%s", preview, digest, published)
	}
	s.contains("<Rates").shows("published contract").hides("not saved").press("^p end").shows(digest).press("esc")
	s.press("^z").shows("nothing to undo")
	s.goTo("tax").typeText("20").press("^s").shows("Saved")
	if text := readFile(t, s.File); !strings.Contains(text, `Tax="20%"`) || !strings.Contains(text, "<Rates") {
		t.Errorf("the saved file is\n%s", text)
	}
}

func TestADraftOutsideTheSiteIsFollowedToItsPublishedCopy(t *testing.T) {
	folder := starterSite(t, nil)
	draft := filepath.Join(testkit.Folder(t, map[string]string{"a.xml": webContract("A", "80", "1 MB/s")}), "a.xml")
	e, err := newEditor(Options{File: draft, Site: folder, From: today})
	testkit.Check(t, err)
	t.Cleanup(func() { e.recovery.Release() })
	s := &session{editor: e, t: t}
	s.press("^r p k").goTo("port").typeText("81").press("^s").shows("Saved")
	copied := readFile(t, filepath.Join(folder, "a.xml"))
	if !strings.Contains(copied, "<Rates") || !strings.Contains(copied, ">81<") {
		t.Errorf("the site's copy is\n%s", copied)
	}
	if strings.Contains(readFile(t, draft), ">81<") {
		t.Error("the edit went to the draft")
	}
}

func TestAReplacementShowsThePriceThatItWillKeep(t *testing.T) {
	unpriced := testkit.Expand(webContract("A", "80", "60 Mbit/s"))
	folder := starterSite(t, map[string]string{
		"layout.xml": layoutOf("a.xml"),
		"a.xml":      strings.Replace(unpriced, "</ESLA>", `<Price Monthly="77" Currency="EUR"/></ESLA>`, 1),
		"b.xml":      unpriced,
	})
	s := openSession(t, folder, "b.xml").shows("EUR 77.00 a month")
	s.press("^r").shows("It keeps the price of a.xml").press("r k").contains(`Monthly="77"`).hides("not saved")
}

func TestAPriceThatTheHouseModelRefusesIsExplained(t *testing.T) {
	folder := starterSite(t, map[string]string{
		"house.xml": `<HouseModel><Field Path="Rates" Presence="forbidden" Message="Agree a price."/></HouseModel>`,
		"a.xml":     webContract("A", "80", "1 MB/s"),
	})
	openSession(t, folder, "a.xml").press("^r p").shows("Not published with the rate card's price. Agree a price.")
}

package tui

import (
	"path/filepath"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"pgregory.net/rapid"

	"example.com/esla/internal/testkit"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/schema"
	"example.com/esla/validator"
)

func TestATwoServiceContractIsDraftedFromAGradeAndPublished(t *testing.T) {
	folder := starterSite(t, nil)
	s := edit(t, folder, "acme.xml").shows("[Parties]", "5 to fill in")
	s.write("Acme Anvils").press("enter").write("Web desk").press("enter").write("ops@acme.example").press("pgdown")
	s.shows("Contract name Acme Anvils", "First day 2027-01-01", "Last day 2027-12-31")
	s.press("enter enter").write("2028-03-01").shows("Last day 2029-02-28").press("^z pgdown")
	s.press("enter enter left").shows("‹ Gold ›").press("^n down enter").shows("FTP site ftp")
	s.press("pgdown").shows("[Levels]").press("pgdown").shows("Recipient ops@acme.example")
	// Each service: 150 + 12 × 25. FTP: 12 × 20 × 4.50. Web: 12 × 50 × 4.50, and in
	// office hours 150 × 4.50 + 200 × 0.80 more, for 3.218664 months.
	s.press("pgdown").shows("the farm can carry it", "EUR 7,367.59 for the term").press("enter").shows("Published").press("enter")
	if !s.done || s.keystrokes >= 40 {
		t.Errorf("done: %v, in %d keystrokes", s.done, s.keystrokes)
	}

	site, err := model.LoadSite(folder)
	testkit.Check(t, err)
	if report := validator.Validate(site, today); len(report.Findings) > 0 || len(site.Contracts) != 1 {
		t.Fatalf("the site has %d contracts and the findings %v", len(site.Contracts), report.Findings)
	}
	contract := site.Contracts[0]
	if hours := contract.Services[0].Schedule[1].Windows[0]; len(contract.Services) != 2 || hours.From != calendar.Clock(9*60) ||
		contract.Parties[1].Organization != "Imaginary Hosting" {
		t.Errorf("the contract is %+v", contract)
	}
	if text := read(t, s.File); string(schema.Read("", []byte(text), nil).Canonical()) != text {
		t.Errorf("the file is not canonical:\n%s", text)
	}
}

func TestTheGaugeAndThePriceFollowTheTyping(t *testing.T) {
	folder := starterSite(t, map[string]string{
		"layout.xml": layoutOf("big.xml"), "big.xml": shop("Big", "81", "900 Mbit/s"), "new.xml": shop("New", "82", "10 Mbit/s"),
		"house.xml": "<HouseModel/>",
	})
	s := edit(t, folder, "new.xml").roomy().shows("910 Mbit/s of 1 Gbit/s", "EUR 990.00") // 150 + 12 × (25 + 45)
	s.at("guaranteed band").write("130").shows("= 130 B/s").write(" Mbit/s")
	s.shows("Oversold: farm bandwidth, by 30 Mbit/s", "At most 100 Mbit/s fits", "EUR 7,470.00", "!!!")
	s.press("^r").lacks("Publish").press("esc ^u").write("lots").shows("Not all of it can be counted")
	s.press("^u").write("100 Mbit/s").shows("✓ valid", "1 Gbit/s of 1 Gbit/s")

	// Someone else takes the room while the review is open.
	s.press("^r").shows("Publish")
	write(t, filepath.Join(folder, "big.xml"), testkit.Expand(shop("Big", "81", "950.5 Mbit/s")))
	s.press("p").shows("Not published", "At most 49.5 Mbit/s fits")
}

func TestFindingsStandBesideTheirFields(t *testing.T) {
	s := edit(t, testkit.Folder(t, map[string]string{"a.xml": shop("A", "80", "1 MB/s")}), "a.xml").roomy()
	s.at("maximum band").write("100M").shows(`100M │ ✗ "100 M" could be bits`)
	s.press("backspace").write(" kB/s").shows("✗ The maximum bandwidth of 100 kB/s is below the 1 MB/s guaranteed.").lacks("on line")
	s.at("last day").write("31 March 2028").press("up").shows("Last day 2028-03-31")
	s.press("^t").shows("▸ Maximum bandwidth")
}

func TestABareNumberIsAskedItsUnit(t *testing.T) {
	s := edit(t, testkit.Folder(t, map[string]string{"a.xml": shop("A", "80", "1 MB/s")}), "a.xml")
	s.at("guaranteed band").write("100").shows("With no unit, this is 100 B/s").press("enter").shows("100 of what?").press("enter")
	s.holds(">100 Mbit/s<").shows("▸ Running interval", "✓ valid")
	s.at("time zone").write("new york").shows("not a time zone", "America/New_York.")
}

func TestSteppingThroughKindsLosesNothing(t *testing.T) {
	original := strings.Replace(shop("A", "80", "1 MB/s"), "<Event", "<Host>a.example</Host><Event", 1)
	s := edit(t, testkit.Folder(t, map[string]string{"a.xml": original}), "a.xml").at("kind of service")
	s.press("right").shows("FTP site has no host name").holds("<Port>21<", "no a.example").press("right right right").lacks("not saved")
}

func TestFieldsComeAndGoAsOthersAreTyped(t *testing.T) {
	folder := starterSite(t, map[string]string{"house.xml": `<HouseModel>
<Field Path="AudioService" Presence="forbidden"/>
<Field Path="FTPService/Port"><Choice>21</Choice><Choice>2121</Choice></Field>
<Rule Message="Say how long."><If Path="GuaranteedThroughput"/><Requires Path="MaximumServiceTime"/><Excludes Path="Storage"/></Rule>
<Rule Message="Watch it."><If Path="Port" Is="443"/><Requires Path="Report/@Type" Is="Emergency"/></Rule>
</HouseModel>`})
	s := edit(t, folder, "new.xml").roomy()
	s.at("port").write("443").holds(`<Report Type="Emergency"`).write("0").holds("no <Report")
	s.press("^n").shows("Backup").lacks("Media source").write("ftp").press("enter")
	s.at("ftp port").press("right").shows("‹ 2121 ›").press("right").shows("‹ 21 ›").press("^d")

	s.at("guaranteed through").shows("Storage").lacks("Maximum service time")
	s.write("5").shows("Maximum service time *", "Say how long.").lacks("Storage")
	s.press("backspace").shows("Storage").lacks("Maximum service time").holds("no Throughput")
	s.at("storage").write("1 GB").lacks("Guaranteed throughput")

	// The built-in model's own rules.
	s.press("^g").at("guaranteed band").lacks("Running interval").write("1 MB/s").shows("Running interval 5 min").lacks("Samples")
	s.at("sample interval").press("backspace").shows("Samples").press("down").write("60").lacks("Sample interval")
	s.holds("<SampleCount>60<", "no <SampleInterval")
	s.press("^n").write("backup").press("enter").lacks("Port").at("backup address").write("::1").shows("Port *")
}

func TestItemsAreAddedCopiedReorderedAndDeleted(t *testing.T) {
	s := edit(t, testkit.Folder(t, map[string]string{"a.xml": shop("A", "80", "1 MB/s")}), "a.xml")
	original := string(s.draft.Content())
	s.at("level name").press("^d").shows("The only level cannot be deleted")
	s.press("^n").write("nights").press("enter").holds(`<Event Value="Nights"><When Days="Mon-Sun" From="22:00" To="06:00"/>`)
	s.press("^k ^v").holds(`</Event><Event Value="Nights2">`).press("shift+up shift+up").holds(`</Priority><Event Value="Nights2">`)
	s.press("^n").write("backup").press("enter ^v").holds(`</Event><Event Value="Nights"><When Days="Mon-Sun" From="22:00" To="06:00"/><ResourceList/></Event></BackupService>`)
	s.press("^d").shows("Deleted Level Nights").holds(`<Event Value="Initial"><ResourceList/></Event></BackupService>`)
	s.at("host").send(tea.PasteMsg{Content: "a.example\r\nb.example\n"})
	s.holds("<Host>a.example</Host><Host>b.example</Host>").press("up backspace down").holds("</Port><Host>b.example</Host><Priority>")
	s.at("contract name").send(tea.PasteMsg{Content: "R&D\n<b>\x1b[2J\uffff\n"})
	s.holds("<ContractName>R&amp;D &lt;b&gt;[2J</ContractName>")

	last := string(s.draft.Content())
	s.press(strings.Repeat("^z ", 10)).lacks("not saved")
	if string(s.draft.Content()) != original {
		t.Errorf("undo gives\n%s", s.draft.Content())
	}
	s.press(strings.Repeat("^y ", 10))
	if string(s.draft.Content()) != last {
		t.Errorf("redo gives\n%s", s.draft.Content())
	}
}

func TestAHouseModelIsMadeInTheEditorAndThenFollowed(t *testing.T) {
	folder := starterSite(t, map[string]string{"house.xml": ""})
	s := edit(t, folder, "house.xml").roomy().write("Nimbus Nonesuch").at("contact name").write("Sales").at("mail").write("desk@nimbus.example").press("pgdown enter")
	s.lacks("Minimum").write("priority").press("enter").shows("Minimum")
	s.write("5").press("enter").write("20").shows("The default 5 is not allowed").press("up").write("30").shows("✓ valid")
	s.press("pgdown pgdown enter").write("Platinum").at("guaranteed band").write("8 Mbit/s").press("^s")

	s = edit(t, folder, "first.xml").at("grade").press("right")
	s.holds("Nimbus Nonesuch", `Grade="Platinum"`, "<Priority>30<", "8 Mbit/s")
	s.at("priority").write("19").shows("does not allow the priority 19. Make it at least 20")

	write(t, filepath.Join(folder, "house.xml"), `<HouseModel><Field Path="Port" Minimum="9" Maximum="8"/></HouseModel>`)
	if _, err := open(Options{File: filepath.Join(folder, "second.xml"), Site: folder}); err == nil || !strings.Contains(err.Error(), "the house model has faults") {
		t.Errorf("a contract opens under a contradictory model: %v", err)
	}
}

func TestFarmsAndLayoutsOpenInTheSameEditor(t *testing.T) {
	folder := starterSite(t, map[string]string{"a.xml": shop("A", "80", "400 Mbit/s")})
	edit(t, folder, "layout.xml").at("contract").press("right").holds("<SLA>a.xml</SLA>").shows("400 Mbit/s of 1 Gbit/s").press("^s")
	edit(t, folder, "farm.xml").at("network bandwidth").write("300 Mbit/s").shows("Oversold: farm bandwidth, by 100 Mbit/s")
	edit(t, t.TempDir(), "farm.xml").shows("[Network]", "✓ valid")
}

func TestAnyKeysLeaveAWholeScreenAndASoundDocument(t *testing.T) {
	keys := strings.Fields("enter enter enter esc tab up down down left right home end pgup pgdown pgdown space backspace delete " +
		"^n ^n ^k ^v ^d ^z ^y ^f ^p ^r ^t ^g f1 shift+up shift+down 5 é 東 <")
	folder := starterSite(t, map[string]string{"wide.xml": shop(strings.Repeat("東京é", 40), "80", "2 Gbit/s")})
	rapid.Check(t, func(rt *rapid.T) {
		s := edit(t, folder, rapid.SampledFrom([]string{"new.xml", "wide.xml", "farm.xml", "layout.xml", "house.xml"}).Draw(rt, "file"))
		defer s.recovery.Discard()
		size := rapid.SampledFrom([][2]int{{80, 24}, {120, 40}, {60, 18}, {61, 35}, {200, 19}}).Draw(rt, "size")
		s.send(tea.WindowSizeMsg{Width: size[0], Height: size[1]})
		for _, key := range rapid.SliceOfN(rapid.SampledFrom(keys), 10, 40).Draw(rt, "keys") {
			if m, is := s.overlay.(*menu); is && m.isReview && key == "enter" {
				continue // it would save, and so change the next run's file
			}
			view := s.press(key).View()
			lines := strings.Split(view.Content, "\n")
			for _, line := range lines {
				if len(lines) != size[1] || widthOf(line) != size[0] {
					rt.Fatalf("the screen is not %v:\n%s", size, s.screen())
				}
			}
			if c := view.Cursor; c != nil && (c.X >= size[0] || c.Y < 2 || c.Y >= size[1]) {
				rt.Fatalf("the cursor is at %v in\n%s", c.Position, s.screen())
			}
		}
		for _, fault := range schema.Read("", s.draft.Content(), s.Kind).Faults {
			if fault.Rule != schema.RuleValue {
				rt.Fatalf("%v in\n%s", fault, s.draft.Content())
			}
		}
	})
}

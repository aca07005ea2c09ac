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
	s := openSession(t, folder, "acme.xml").shows("[Parties]", "5 to fill in")
	s.typeText("Acme Anvils").press("enter").typeText("Web desk").press("enter").typeText("ops@acme.example")
	s.press("pgdown")
	s.shows("Contract name Acme Anvils", "First day 2027-01-01", "Last day 2027-12-31")
	s.press("enter enter").typeText("2028-03-01").shows("Last day 2029-02-28").press("^z pgdown")
	s.press("enter enter left").shows("‹ Gold ›").press("^n down enter").shows("FTP site ftp")
	s.press("pgdown").shows("[Levels]").press("pgdown").shows("[Uptime]")
	s.press("pgdown").shows("Recipient ops@acme.example").press("pgdown").shows("Monthly price by the rate card")
	// Each service: 150 + 12 × 25. FTP: 12 × 20 × 4.50. Web: 12 × 50 × 4.50, and in
	// office hours 150 × 4.50 + 200 × 0.80 more, for 3.218664 months.
	s.press("pgdown").shows("the farm can carry it", "EUR 7,367.59 in all for the term")
	s.press("enter").shows("Published").press("enter")
	if !s.done || s.keystrokes >= 40 {
		t.Errorf("done: %v, in %d keystrokes", s.done, s.keystrokes)
	}

	site, err := model.LoadSite(folder)
	testkit.Check(t, err)
	report := validator.Validate(site, today)
	if len(report.Findings) > 0 || len(site.Contracts) != 1 {
		t.Fatalf("the site has %d contracts and the findings %v", len(site.Contracts), report.Findings)
	}
	contract := site.Contracts[0]
	hours := contract.Services[0].Schedule[1].Windows[0]
	provider := contract.Parties[1].Organization
	if len(contract.Services) != 2 || hours.From != calendar.Clock(9*60) || provider != "Imaginary Hosting" {
		t.Errorf("the contract is %+v", contract)
	}
	text := readFile(t, s.File)
	if string(schema.Read("", []byte(text), nil).Canonical()) != text {
		t.Errorf("the file is not canonical:\n%s", text)
	}
}

func TestTheGaugeAndThePriceFollowTheTyping(t *testing.T) {
	folder := starterSite(t, map[string]string{
		"layout.xml": layoutOf("big.xml"),
		"big.xml":    webContract("Big", "81", "900 Mbit/s"),
		"new.xml":    webContract("New", "82", "10 Mbit/s"),
		"house.xml":  "<HouseModel/>",
	})
	s := openSession(t, folder, "new.xml").enlarge()
	s.shows("910 Mbit/s of 1 Gbit/s", "EUR 70.00 a month, 990.00 for the term") // 150 + 12 × (25 + 45)
	s.goTo("guaranteed band").typeText("130").shows("= 130 B/s").typeText(" Mbit/s")
	s.shows("Oversold: farm bandwidth, by 30 Mbit/s", "At most 100 Mbit/s fits", "7,470.00", "!!!")
	s.press("^r").hides("Publish").press("esc ^u").typeText("lots").shows("Not all of it can be counted")
	s.press("^u").typeText("100 Mbit/s").shows("✓ valid", "1 Gbit/s of 1 Gbit/s")

	// Another contract takes the spare bandwidth while the review is open.
	s.press("^r").shows("Publish")
	writeFile(t, filepath.Join(folder, "big.xml"), testkit.Expand(webContract("Big", "81", "950.5 Mbit/s")))
	s.press("p").shows("Not published", "At most 49.5 Mbit/s fits")
}

func TestDiagnosticsAppearBesideTheirFields(t *testing.T) {
	folder := testkit.Folder(t, map[string]string{"a.xml": webContract("A", "80", "1 MB/s")})
	s := openSession(t, folder, "a.xml").enlarge()
	s.goTo("maximum band").typeText("100M").shows(`100M │ ✗ "100 M" could be bits`)
	s.press("backspace").typeText(" kB/s").shows("✗ The maximum bandwidth of 100 kB/s is below the 1 MB/s guaranteed.")
	s.hides("on line")
	s.goTo("last day").typeText("31 March 2028").press("up").shows("Last day 2028-03-31")
	s.press("^t").shows("▸ Maximum bandwidth")
}

func TestANumberWithoutAUnitPromptsForOne(t *testing.T) {
	s := openSession(t, testkit.Folder(t, map[string]string{"a.xml": webContract("A", "80", "1 MB/s")}), "a.xml")
	s.goTo("guaranteed band").typeText("100").shows("With no unit, this is 100 B/s")
	s.press("enter").shows("100 of what?").press("enter")
	s.contains(">100 Mbit/s<").shows("▸ Running interval", "✓ valid")
	s.goTo("time zone").typeText("new york").shows("not a time zone", "America/New_York.")
}

func TestSteppingThroughKindsLosesNothing(t *testing.T) {
	original := strings.Replace(webContract("A", "80", "1 MB/s"), "<Event", "<Host>a.example</Host><Event", 1)
	s := openSession(t, testkit.Folder(t, map[string]string{"a.xml": original}), "a.xml").goTo("kind of service")
	s.press("right").shows("FTP site has no host name").contains("<Port>21<", "no a.example")
	s.press("right right right").hides("not saved")
}

func TestFieldsAppearAndDisappearAsOthersAreTyped(t *testing.T) {
	folder := starterSite(t, map[string]string{"house.xml": `<HouseModel>
<Field Path="AudioService" Presence="forbidden"/>
<Field Path="FTPService/Port"><Choice>21</Choice><Choice>2121</Choice></Field>
<Rule Message="Say how long."><If Path="GuaranteedThroughput"/>
  <Requires Path="MaximumServiceTime"/><Excludes Path="Storage"/></Rule>
<Rule Message="Watch it."><If Path="Port" Is="443"/><Requires Path="Report/@Type" Is="Emergency"/></Rule>
</HouseModel>`})
	s := openSession(t, folder, "new.xml").enlarge()
	s.goTo("port").typeText("443").contains(`<Report Type="Emergency"`).typeText("0").contains("no <Report")
	s.press("^n").shows("Backup").hides("Media source").typeText("ftp").press("enter")
	s.goTo("ftp port").press("right").shows("‹ 2121 ›").press("right").shows("‹ 21 ›").press("^d")

	s.goTo("guaranteed through").shows("Storage").hides("Maximum service time")
	s.typeText("5").shows("Maximum service time *", "Say how long.").hides("Storage")
	s.press("backspace").shows("Storage").hides("Maximum service time").contains("no Throughput")
	s.goTo("storage").typeText("1 GB").hides("Guaranteed throughput")

	// The document model's own rules have the same effect.
	s.press("^g").goTo("guaranteed band").hides("Running interval")
	s.typeText("1 MB/s").shows("Running interval 5 min").hides("Samples")
	s.goTo("sample interval").press("backspace").shows("Samples").press("down").typeText("60").hides("Sample interval")
	s.contains("<SampleCount>60<", "no <SampleInterval")
	s.press("^n").typeText("backup").press("enter").hides("Port").goTo("backup address").typeText("::1").shows("Port *")
}

func TestItemsAreAddedCopiedReorderedAndDeleted(t *testing.T) {
	s := openSession(t, testkit.Folder(t, map[string]string{"a.xml": webContract("A", "80", "1 MB/s")}), "a.xml")
	original := string(s.draft.Content())
	s.goTo("level name").press("^d").shows("The only level cannot be deleted")
	const nights = `<Event Value="Nights"><When Days="Mon-Sun" From="22:00" To="06:00"/>`
	s.press("^n").typeText("nights").press("enter").contains(nights)
	s.press("^k ^v").contains(`</Event><Event Value="Nights2">`)
	s.press("shift+up shift+up").contains(`</Priority><Event Value="Nights2">`)
	s.press("^n").typeText("backup").press("enter ^v")
	s.contains(`</Event>` + nights + `<ResourceList/></Event></BackupService>`)
	s.press("^d").shows("Deleted Level Nights")
	s.contains(`<Event Value="Initial"><ResourceList/></Event></BackupService>`)
	s.goTo("host").send(tea.PasteMsg{Content: "a.example\r\nb.example\n"})
	s.contains("<Host>a.example</Host><Host>b.example</Host>")
	s.press("up backspace down").contains("</Port><Host>b.example</Host><Priority>")
	s.goTo("contract name").send(tea.PasteMsg{Content: "R&D\n<b>\x1b[2J\uffff\n"})
	s.contains("<ContractName>R&amp;D &lt;b&gt;[2J</ContractName>")

	last := string(s.draft.Content())
	s.press(strings.Repeat("^z ", 10)).hides("not saved")
	if string(s.draft.Content()) != original {
		t.Errorf("after undo the content is\n%s", s.draft.Content())
	}
	s.press(strings.Repeat("^y ", 10))
	if string(s.draft.Content()) != last {
		t.Errorf("after redo the content is\n%s", s.draft.Content())
	}
}

func TestAHouseModelIsMadeInTheEditorAndThenFollowed(t *testing.T) {
	folder := starterSite(t, map[string]string{"house.xml": ""})
	s := openSession(t, folder, "house.xml").enlarge().typeText("Nimbus Nonesuch")
	s.goTo("contact name").typeText("Sales").goTo("mail").typeText("desk@nimbus.example").press("pgdown enter")
	s.hides("Minimum").typeText("priority").press("enter").shows("Minimum")
	s.typeText("5").press("enter").typeText("20").shows("The default 5 is not allowed").press("up")
	s.typeText("30").shows("✓ valid")
	s.press("pgdown pgdown enter").typeText("Platinum").goTo("guaranteed band").typeText("8 Mbit/s").press("^s")

	s = openSession(t, folder, "first.xml").goTo("grade").press("right")
	s.contains("Nimbus Nonesuch", `Grade="Platinum"`, "<Priority>30<", "8 Mbit/s")
	s.goTo("priority").typeText("19").shows("does not allow the priority 19. Make it at least 20")

	const contradictory = `<HouseModel><Field Path="Port" Minimum="9" Maximum="8"/></HouseModel>`
	writeFile(t, filepath.Join(folder, "house.xml"), contradictory)
	_, err := newEditor(Options{File: filepath.Join(folder, "second.xml"), Site: folder})
	if err == nil || !strings.Contains(err.Error(), "the house model has faults") {
		t.Errorf("a contract opens under a contradictory model: %v", err)
	}
}

func TestFarmsAndLayoutsOpenInTheSameEditor(t *testing.T) {
	folder := starterSite(t, map[string]string{"a.xml": webContract("A", "80", "400 Mbit/s")})
	s := openSession(t, folder, "layout.xml").goTo("contract")
	s.press("right").contains("<SLA>a.xml</SLA>").shows("400 Mbit/s of 1 Gbit/s").press("^s")
	s = openSession(t, folder, "farm.xml").goTo("network bandwidth")
	s.typeText("300 Mbit/s").shows("Oversold: farm bandwidth, by 100 Mbit/s")
	openSession(t, t.TempDir(), "farm.xml").shows("[Network]", "✓ valid")
}

func TestAnyKeysLeaveAFullScreenAndAValidStructure(t *testing.T) {
	keys := strings.Fields("enter enter enter esc tab up down down left right home end pgup pgdown pgdown " +
		"space backspace delete ^n ^n ^k ^v ^d ^z ^y ^f ^p ^r ^t ^g f1 shift+up shift+down 5 é 東 <")
	folder := starterSite(t, map[string]string{"wide.xml": webContract(strings.Repeat("東京é", 40), "80", "2 Gbit/s")})
	files := []string{"new.xml", "wide.xml", "farm.xml", "layout.xml", "house.xml"}
	rapid.Check(t, func(rt *rapid.T) {
		s := openSession(t, folder, rapid.SampledFrom(files).Draw(rt, "file"))
		defer s.recovery.Discard()
		size := rapid.SampledFrom([][2]int{{80, 24}, {120, 40}, {60, 18}, {61, 35}, {200, 19}}).Draw(rt, "size")
		width := size[0]
		height := size[1]
		s.send(tea.WindowSizeMsg{Width: width, Height: height})
		for _, key := range rapid.SliceOfN(rapid.SampledFrom(keys), 10, 40).Draw(rt, "keys") {
			if m, ok := s.overlay.(*menu); ok && m.isReview && key == "enter" {
				continue // it would save, and so change the next run's file
			}
			view := s.press(key).View()
			lines := strings.Split(view.Content, "\n")
			for _, line := range lines {
				if len(lines) != height || widthOf(line) != width {
					rt.Fatalf("the screen is not %v:\n%s", size, s.screen())
				}
			}
			if c := view.Cursor; c != nil && (c.X >= width || c.Y < 2 || c.Y >= height) {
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

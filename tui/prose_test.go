package tui

import (
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"pgregory.net/rapid"
)

func TestALongClauseWrapsAndIsEditedInPlace(t *testing.T) {
	const text = "Support is given by mail and by telephone on working days, from 09:00 to 17:00. " +
		"A fault that stops the service is answered within one hour, at any time of day."
	s := newContract(t, nil).goTo("clause").shows("▸ Title Support").press("enter")
	s.send(tea.PasteMsg{Content: strings.Replace(text, ". ", ".\r\n", 1)})
	s.shows(text).contains(`<Clause Title="Support">` + text + `</Clause>`)

	// Coming back to the text does not select it, and the arrows move between its lines.
	s.goTo("text").typeText(" Thanks.").shows(text + " Thanks.")
	s.press("home down up").typeText("All ").shows("All " + text).press("up").shows("▸ Title")
	s.press("^g").shows("Clause Support", "All Support is given")

	s.goTo("text").press("^u enter").shows("1 to fill in").contains(`<Clause Title="Support"/>`)
	s.press("^t").shows("▸ Text *").press("^d").contains("no <Clause")
}

func TestTheCursorStaysInViewInAClauseLongerThanTheScreen(t *testing.T) {
	s := newContract(t, nil).goTo("clause").press("enter")
	s.send(tea.PasteMsg{Content: "First " + strings.Repeat("and so on ", 300) + "last"})
	s.shows("so on last").hides("First").press("home").shows("First and").hides("so on last")
}

func TestAParagraphKeepsEveryCharacterAndFitsItsWidth(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringOf(rapid.SampledFrom([]rune("aaab  東é"))).Draw(t, "text")
		width := rapid.IntRange(4, 20).Draw(t, "width")
		p := newParagraph(text, width)
		var joined string
		for line, start := range p.starts {
			content := string(p.text[start:p.end(line)])
			if widthOf(content) > width {
				t.Fatalf("the line %q is wider than %d", content, width)
			}
			joined += content
		}
		if joined != text {
			t.Fatalf("the lines make %q", joined)
		}
		for position := range len(p.text) + 1 {
			if got := p.positionAt(p.locate(position)); got != position {
				t.Fatalf("the position %d is drawn where %d is", position, got)
			}
		}
	})
}

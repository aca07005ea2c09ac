package tui

import (
	"math"
	"strings"

	tea "charm.land/bubbletea/v2"
)

// pager shows some texts to read.
type pager struct {
	tabs     []tab
	tab, top int
}

type tab struct {
	title string
	lines []string
}

func (p *pager) take(e *editor, msg tea.Msg) {
	switch key := keyOf(msg); key {
	case "esc", "q", "enter", "ctrl+p", "ctrl+c", "f1":
		e.overlay = nil
	case "ctrl+q", "ctrl+s", "ctrl+r":
		e.overlay = nil
		e.command(key)
	case "left", "shift+tab":
		p.tab = wrapIndex(p.tab, -1, len(p.tabs))
		p.top = 0
	case "right", "tab":
		p.tab = wrapIndex(p.tab, +1, len(p.tabs))
		p.top = 0
	case "home":
		p.top = 0
	case "end":
		p.top = math.MaxInt32 // drawing brings it back to the last screenful
	case "space":
		p.top += scrollOf("pgdown", e.height)
	default:
		p.top = max(p.top+scrollOf(key, e.height), 0)
	}
}

func (p *pager) hints() []hint {
	hints := []hint{{"↑↓ PgUp PgDn", "scroll"}, {"Esc", "back"}}
	if len(p.tabs) > 1 {
		hints = append(hints, hint{"←→", "other views"})
	}
	return hints
}

func (p *pager) draw(_ *editor, width, height int) canvas {
	var titles []string
	for _, t := range p.tabs {
		titles = append(titles, t.title)
	}
	var head, text canvas
	head.add(" "+drawTabs(titles, p.tab, "  "), "")
	for _, line := range p.tabs[p.tab].lines {
		line = clean(line)
		body := strings.TrimLeft(line, " ")
		indent := strings.Repeat(" ", min(1+len(line)-len(body), width/2))
		text.add(indented(indent, wrap(body, width-len(indent)-2))...)
	}
	p.top = max(min(p.top, len(text.lines)-(height-2)), 0)
	head.add(text.window(&p.top, p.top, p.top, width, height-2).lines...)
	return head
}

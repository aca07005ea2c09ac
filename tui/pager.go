package tui

import (
	"math"
	"strings"

	tea "charm.land/bubbletea/v2"
)

// pager is an overlay that shows read-only text, in one or more tabs.
type pager struct {
	tabs []tab
	// current is an index in tabs.
	current int
	// top is the first line in view.
	top int
}

// tab is one of a pager's texts.
type tab struct {
	title string
	lines []string
}

func (p *pager) handleInput(e *editor, msg tea.Msg) {
	key := keyName(msg)
	switch key {
	case "esc", "q", "enter", "ctrl+p", "ctrl+c", "f1":
		e.overlay = nil
	case "ctrl+q", "ctrl+s", "ctrl+r":
		e.closeOverlayAndRun(key)
	case "left", "shift+tab":
		p.switchTab(-1)
	case "right", "tab":
		p.switchTab(+1)
	case "home":
		p.top = 0
	case "end":
		p.top = math.MaxInt32 // draw clamps this to the last screenful
	case "space":
		p.top += scrollDistance("pgdown", e.height)
	default:
		p.top = max(p.top+scrollDistance(key, e.height), 0)
	}
}

func (p *pager) switchTab(direction int) {
	p.current = wrapIndex(p.current, direction, len(p.tabs))
	p.top = 0
}

func (p *pager) hints() []hint {
	hints := []hint{{key: "↑↓ PgUp PgDn", action: "scroll"}, {key: "Esc", action: "back"}}
	if len(p.tabs) > 1 {
		hints = append(hints, hint{key: "←→", action: "other views"})
	}
	return hints
}

func (p *pager) draw(_ *editor, width, height int) canvas {
	var titles []string
	for _, t := range p.tabs {
		titles = append(titles, t.title)
	}
	header := canvas{lines: []string{" " + drawTabs(titles, p.current, "  "), ""}}

	var text canvas
	for _, line := range p.tabs[p.current].lines {
		// A line that wraps keeps its indentation.
		line = printable(line)
		body := strings.TrimLeft(line, " ")
		indent := strings.Repeat(" ", min(1+len(line)-len(body), width/2))
		text.add(indentLines(indent, wrap(body, width-len(indent)-2))...)
	}
	textHeight := height - len(header.lines)
	p.top = max(min(p.top, len(text.lines)-textHeight), 0)
	return header.above(text.viewport(&p.top, p.top, p.top, width, textHeight))
}

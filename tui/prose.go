package tui

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"example.com/esla/tui/internal/draft"
)

// maxProseWidth keeps the lines of a paragraph short enough to read on a wide screen.
const maxProseWidth = 90

// isProse reports whether a row is a field that holds a paragraph.
func isProse(row draft.Row) bool { return row.Kind == draft.Field && row.Place.Prose }

// paragraph is a text that is broken into lines. Unlike wrap, it keeps every character, so that each position in the
// text has a place on the screen.
type paragraph struct {
	text []rune
	// starts has the position in text at which each line starts.
	starts []int
}

// newParagraph breaks a text into lines of at most the given width, after a space where it can.
func newParagraph(text string, width int) paragraph {
	p := paragraph{text: []rune(text), starts: []int{0}}
	used := 0
	wordStart := 0
	for i, r := range p.text {
		runeWidth := widthOf(printable(string(r)))
		if lineStart := p.starts[len(p.starts)-1]; used+runeWidth > width && i > lineStart {
			if wordStart <= lineStart {
				wordStart = i // the word is longer than a line
			}
			p.starts = append(p.starts, wordStart)
			used = p.widthBetween(wordStart, i)
		}
		used += runeWidth
		if r == ' ' {
			wordStart = i + 1
		}
	}
	return p
}

func (p paragraph) widthBetween(from, to int) int { return widthOf(printable(string(p.text[from:to]))) }

// end returns the position after the last character of a line.
func (p paragraph) end(line int) int {
	if line+1 < len(p.starts) {
		return p.starts[line+1]
	}
	return len(p.text)
}

// locate returns the line and the column of a position in the text.
func (p paragraph) locate(position int) (line, column int) {
	line, isStart := slices.BinarySearch(p.starts, position)
	if !isStart {
		line--
	}
	return line, p.widthBetween(p.starts[line], position)
}

// positionAt returns the position in a line that is nearest to a column.
func (p paragraph) positionAt(line, column int) int {
	last := p.end(line)
	if line+1 < len(p.starts) {
		last-- // the end of this line is the start of the next
	}
	position := p.starts[line]
	for position < last && p.widthBetween(p.starts[line], position+1) <= column {
		position++
	}
	return position
}

// proseIndent returns the margin of a paragraph, which is drawn under its row's label.
func proseIndent(row draft.Row) string { return strings.Repeat(" ", 5) + indentOf(row) }

// paragraphOf breaks a row's text into lines that fit the form, with room for the cursor after them.
func (e *editor) paragraphOf(row draft.Row, text string) paragraph {
	return newParagraph(text, min(e.formWidth()-len(proseIndent(row))-2, maxProseWidth))
}

// drawProse adds a paragraph's label and its lines to a canvas.
func (e *editor) drawProse(c *canvas, labelColumn string, row draft.Row, focused bool) {
	c.add(labelColumn)
	text := row.Value()
	if focused {
		text = e.input.Value()
	}
	p := e.paragraphOf(row, text)
	indent := proseIndent(row)
	if focused {
		line, column := p.locate(e.input.Position())
		c.cursor = &tea.Position{X: len(indent) + column, Y: len(c.lines) + line}
	}
	for line, start := range p.starts {
		c.add(indent + printable(string(p.text[start:p.end(line)])))
	}
}

// moveInProse moves the cursor to the previous (-1) or next (+1) line of the paragraph that it is in. It returns false
// if the cursor is in no paragraph, or if there is no such line.
func (e *editor) moveInProse(direction int) bool {
	row := e.currentRow()
	if !isProse(row) {
		return false
	}
	p := e.paragraphOf(row, e.input.Value())
	line, column := p.locate(e.input.Position())
	line += direction
	if line < 0 || line >= len(p.starts) {
		return false
	}
	e.input.SetCursor(p.positionAt(line, column))
	return true
}

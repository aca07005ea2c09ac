package xmltree

import (
	"fmt"
	"slices"
	"strings"
)

func (p *parser) startTag() bool {
	start := p.offset
	p.offset++
	name := p.name()
	switch {
	case name == "":
		return p.fault(start, "a lone < is not allowed in XML", "write &lt;")
	case p.Root != nil && len(p.open) == 0:
		message := fmt.Sprintf("%s is a second root element, after %s on line %d", name, p.Root.Name, p.Root.At.Line)
		return p.fault(start, message, "keep one document in each file")
	case len(p.open) == MaxDepth:
		return p.fault(start, fmt.Sprintf("elements are nested deeper than the limit of %d", MaxDepth), "")
	case p.elementCount == MaxElements:
		return p.fault(start, fmt.Sprintf("the file has more elements than the limit of %d", MaxElements), "")
	}
	element := p.newElement(name, p.position(start))
	for {
		spaced := p.skipSpace()
		switch {
		case p.skip(">"):
			p.lastTag = tag{element: element, end: p.offset}
			return true
		case p.skip("/>"):
			p.closeElement()
			return true
		case !spaced || leadingName(p.rest()) == "":
			return p.unexpected("in the start tag of "+name, `write it like <`+name+` Name="value">`)
		}
		if ok := p.attribute(element); !ok {
			return false
		}
	}
}

// unexpected records a fault at the next character, or at the end of the file.
func (p *parser) unexpected(where, fix string) bool {
	for _, r := range p.rest() {
		return p.fault(p.offset, fmt.Sprintf("%q is not expected %s", r, where), fix)
	}
	return p.fault(p.offset, "the file ends "+where, fix)
}

// newElement opens an element within the innermost open element.
func (p *parser) newElement(name string, at Position) *Element {
	if len(p.spare) == 0 {
		p.spare = make([]Element, 32) // allocating in batches is much of the parser's speed
	}
	element := &p.spare[0]
	p.spare = p.spare[1:]
	p.elementCount++
	element.Name = name
	element.At = at
	if p.pending != nil {
		element.ensureNotes().Before = p.pending
		p.pending = nil
	}
	if p.Root == nil {
		p.Root = element
	}
	p.siblings = append(p.siblings, element)
	p.open = append(p.open, openElement{Element: element, firstChild: len(p.siblings)})
	return element
}

var attributeSpace = strings.NewReplacer("\n", " ", "\t", " ")

func (p *parser) attribute(element *Element) bool {
	start := p.offset
	if len(element.Attributes) == MaxAttributes {
		message := fmt.Sprintf("%s has more attributes than the limit of %d", element.Name, MaxAttributes)
		return p.fault(start, message, "")
	}
	attribute := Attribute{Name: p.name(), At: p.position(start)}
	p.skipSpace()
	assigned := p.skip("=")
	p.skipSpace()
	if !assigned || !p.skip(`"`) && !p.skip(`'`) {
		return p.unexpected("after the attribute "+attribute.Name,
			`write `+attribute.Name+`="value", with straight quotes`)
	}
	quote := p.text[p.offset-1 : p.offset]
	raw, _, closed := strings.Cut(p.rest(), quote)
	if !closed || strings.Contains(raw, "<") {
		return p.fault(start, "the value of "+attribute.Name+" has no closing quote, or has a < in it",
			"close it with "+quote+", and write < as &lt;")
	}
	if element.Attribute(attribute.Name) != nil {
		p.fault(start, fmt.Sprintf("%s has the attribute %s twice", element.Name, attribute.Name), "keep one")
	} else {
		attribute.Value = p.unescape(attributeSpace.Replace(raw), p.offset)
		element.Attributes = append(element.Attributes, attribute)
	}
	p.offset += len(raw) + 1
	return true
}

func (p *parser) endTag() bool {
	start := p.offset
	p.offset += len("</")
	name := p.name()
	p.skipSpace()
	if name == "" || !p.skip(">") {
		return p.unexpected("in an end tag", "write it like </Name>")
	}
	if len(p.open) == 0 {
		return p.fault(start, fmt.Sprintf("</%s> comes when every element is closed", name), "delete it")
	}
	inner := p.open[len(p.open)-1]
	if inner.Name == name {
		p.closeElement()
		return true
	}
	if slices.ContainsFunc(p.open, func(outer openElement) bool { return outer.Name == name }) {
		message := fmt.Sprintf("</%s> comes before %s, opened on line %d, is closed", name, inner.Name, inner.At.Line)
		return p.fault(start, message, "add </"+inner.Name+">")
	}
	fix := fmt.Sprintf("add <%s> where it starts, or write </%s> to close the element from line %d",
		name, inner.Name, inner.At.Line)
	return p.fault(start, fmt.Sprintf("</%s> closes an element that was never opened", name), fix)
}

func (p *parser) closeElement() {
	inner := p.open[len(p.open)-1]
	p.open = p.open[:len(p.open)-1]
	if children := p.siblings[inner.firstChild:]; len(children) > 0 {
		inner.Children = slices.Clone(children)
		p.siblings = p.siblings[:inner.firstChild]
	}
	if inner.joined != nil {
		inner.Text = string(inner.joined)
	}
	if p.pending != nil {
		inner.ensureNotes().Inside = p.pending
		p.pending = nil
	}
	inner.End = p.position(p.offset)
	p.lastTag = tag{element: inner.Element, closing: true, end: p.offset}
}

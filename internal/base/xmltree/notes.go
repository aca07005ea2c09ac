package xmltree

import (
	"regexp"
	"strings"
)

var (
	declarationShape = regexp.MustCompile(`^<\?xml\s+version\s*=\s*("1\.\d+"|'1\.\d+')` +
		`(\s+encoding\s*=\s*("[A-Za-z][\w.-]*"|'[A-Za-z][\w.-]*'))?` +
		`(\s+standalone\s*=\s*("yes"|"no"|'yes'|'no'))?\s*\?>`)
	onlyComments = regexp.MustCompile(`^([ \t]*<!--([^-]|-[^-])*-->)*[ \t]*\n`)
	// doctypeShape finds where a DOCTYPE ends, without reading its declarations.
	doctypeShape = regexp.MustCompile(`^<!DOCTYPE\s+[^\s<>\["']+` +
		`(\s+(SYSTEM|PUBLIC\s+` + quoted + `)\s+` + quoted + `)?\s*` +
		`(\[((?s:<!--([^-]|-[^-])*-->|<\?.*?\?>)|<![A-Z]([^"'<>]|` + quoted + `)*>|%[^\s;]+;|\s)*\]\s*)?>`)
)

const quoted = `("[^"]*"|'[^']*')`

func (p *parser) declaration() bool {
	if !strings.HasPrefix(p.rest(), "<?") || leadingName(p.rest()[2:]) != "xml" {
		return true
	}
	length := len(declarationShape.FindString(p.rest()))
	p.offset += length
	return length > 0 || p.fault(p.offset, "the XML declaration is malformed", `write <?xml version="1.0" encoding="UTF-8"?>`)
}

func (p *parser) doctype() bool {
	p.sawDoctype = true
	length := len(doctypeShape.FindString(p.rest()))
	if length == 0 {
		return p.fault(p.offset, "the DOCTYPE is malformed", "delete it: it is not needed")
	}
	p.note(length)
	return true
}

func (p *parser) comment() bool {
	body := p.rest()[len("<!--"):]
	switch end := strings.Index(body, "--"); {
	case end < 0:
		return p.fault(p.offset, "this comment is never closed", "add -->")
	case !strings.HasPrefix(body[end:], "-->"):
		return p.fault(p.offset+len("<!--")+end, "-- is not allowed inside a comment", "write a single hyphen, or close the comment with -->")
	default:
		p.note(len("<!--") + end + len("-->"))
		return true
	}
}

func (p *parser) instruction() bool {
	body, _, closed := strings.Cut(p.rest()[len("<?"):], "?>")
	target := leadingName(body)
	if strings.EqualFold(target, "xml") {
		return p.fault(p.offset, "the XML declaration must come first in the file, and only once", "move it to the top, or delete it")
	}
	if !closed || target == "" || body != target && leadingSpace(body[len(target):]) == 0 {
		return p.fault(p.offset, "this processing instruction is malformed", "write it like <?name text?>")
	}
	p.note(len("<?") + len(body) + len("?>"))
	return true
}

// note gives the markup at the offset to the tag whose line it ends, or else
// keeps it for the next tag.
func (p *parser) note(length int) {
	start := p.offset
	note := Note{p.rest()[:length], p.position(start)}
	p.offset += length
	last := &p.lastTag
	if last.element == nil || p.pending != nil || strings.TrimLeft(p.text[last.end:start], " \t") != "" ||
		!last.noted && !onlyComments.MatchString(p.rest()) {
		p.pending = append(p.pending, note)
		return
	}
	last.end = p.offset
	last.noted = true
	if notes := last.element.notes(); last.closing {
		notes.Closing = append(notes.Closing, note)
	} else {
		notes.Opening = append(notes.Opening, note)
	}
}

package xmltree

import (
	"regexp"
	"strings"
)

var (
	declarationPattern = regexp.MustCompile(`^<\?xml\s+version\s*=\s*("1\.\d+"|'1\.\d+')` +
		`(\s+encoding\s*=\s*("[A-Za-z][\w.-]*"|'[A-Za-z][\w.-]*'))?` +
		`(\s+standalone\s*=\s*("yes"|"no"|'yes'|'no'))?\s*\?>`)
	onlyComments = regexp.MustCompile(`^([ \t]*<!--([^-]|-[^-])*-->)*[ \t]*\n`)
	// doctypePattern finds where a DOCTYPE ends, without reading its declarations.
	doctypePattern = regexp.MustCompile(`^<!DOCTYPE\s+[^\s<>\["']+` +
		`(\s+(SYSTEM|PUBLIC\s+` + quoted + `)\s+` + quoted + `)?\s*` +
		`(\[((?s:<!--([^-]|-[^-])*-->|<\?.*?\?>)|<![A-Z]([^"'<>]|` + quoted + `)*>|%[^\s;]+;|\s)*\]\s*)?>`)
)

const quoted = `("[^"]*"|'[^']*')`

func (p *parser) declaration() bool {
	if !strings.HasPrefix(p.rest(), "<?") || leadingName(p.rest()[2:]) != "xml" {
		return true
	}
	length := len(declarationPattern.FindString(p.rest()))
	if length == 0 {
		return p.fault(p.offset, "the XML declaration is malformed", `write <?xml version="1.0" encoding="UTF-8"?>`)
	}
	p.offset += length
	return true
}

func (p *parser) doctype() bool {
	p.sawDoctype = true
	length := len(doctypePattern.FindString(p.rest()))
	if length == 0 {
		return p.fault(p.offset, "the DOCTYPE is malformed", "delete it: it is not needed")
	}
	p.readNote(length)
	return true
}

func (p *parser) comment() bool {
	body := p.rest()[len("<!--"):]
	end := strings.Index(body, "--")
	if end < 0 {
		return p.fault(p.offset, "this comment is never closed", "add -->")
	}
	if !strings.HasPrefix(body[end:], "-->") {
		return p.fault(p.offset+len("<!--")+end, "-- is not allowed inside a comment",
			"write a single hyphen, or close the comment with -->")
	}
	p.readNote(len("<!--") + end + len("-->"))
	return true
}

func (p *parser) instruction() bool {
	body, _, closed := strings.Cut(p.rest()[len("<?"):], "?>")
	target := leadingName(body)
	if strings.EqualFold(target, "xml") {
		return p.fault(p.offset, "the XML declaration must come first in the file, and only once",
			"move it to the top, or delete it")
	}
	if !closed || target == "" || body != target && leadingSpace(body[len(target):]) == 0 {
		return p.fault(p.offset, "this processing instruction is malformed", "write it like <?name text?>")
	}
	p.readNote(len("<?") + len(body) + len("?>"))
	return true
}

// readNote consumes a note of the given length. The note belongs to the last tag if it ends that tag's line, and
// otherwise to the next tag.
func (p *parser) readNote(length int) {
	start := p.offset
	note := Note{Markup: p.rest()[:length], At: p.position(start)}
	p.offset += length
	last := &p.lastTag
	followsTag := last.element != nil && p.pending == nil && strings.TrimLeft(p.text[last.end:start], " \t") == ""
	endsTagLine := followsTag && (last.hasNote || onlyComments.MatchString(p.rest()))
	if !endsTagLine {
		p.pending = append(p.pending, note)
		return
	}
	last.end = p.offset
	last.hasNote = true
	notes := last.element.ensureNotes()
	if last.closing {
		notes.Closing = append(notes.Closing, note)
	} else {
		notes.Opening = append(notes.Opening, note)
	}
}

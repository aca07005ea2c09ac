package funcs

import (
	"encoding/json"
	"fmt"
	"reflect"
	"regexp"
	"strings"

	"example.com/esla/internal/base/escape"
)

// toText returns a value as a template would print it, or "" for an absent value.
func toText(value any) string {
	if s, ok := value.(string); ok {
		return s
	}
	v := reflect.Indirect(reflect.ValueOf(value))
	if !v.IsValid() {
		return ""
	}
	return fmt.Sprint(v.Interface())
}

// comment returns a value as one printable line. The line never ends in a backslash, which some parsers
// take as a line continuation.
func comment(value any) string {
	line := escape.Line(toText(value))
	if strings.HasSuffix(line, `\`) {
		return line + "."
	}
	return line
}

func quoteShell(value any) string { return escape.ShellWord(toText(value)) }

func quoteHAProxy(value any) string {
	return "'" + strings.ReplaceAll(comment(value), "'", `'\''`) + "'"
}

var nginxEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "$", "＄")

func quoteNginx(value any) string { return `"` + nginxEscaper.Replace(comment(value)) + `"` }

func quoteMarkdown(value any) string { return escape.Markdown(toText(value)) }

func quoteCSV(value any) string { return escape.CSVField(toText(value)) }

func literal(value any) string { return strings.ReplaceAll(comment(value), "{", `{{"{"}}`) }

func shorten(n int, value any) string { return fmt.Sprintf("%.*s", n, toText(value)) }

func join(separator string, list []string) string { return strings.Join(list, separator) }

func hasPrefix(prefix string, value any) bool { return strings.HasPrefix(toText(value), prefix) }

func trimPrefix(prefix string, value any) string { return strings.TrimPrefix(toText(value), prefix) }

func matches(pattern string, value any) (bool, error) {
	return regexp.MatchString(pattern, toText(value))
}

var jsonEscaper = strings.NewReplacer(`"`, `\"`, `\`, `\\`)

// toJSON returns a value as one line of JSON that is also valid YAML.
func toJSON(value any) (string, error) {
	// Most values are printable ASCII strings, which need no encoder.
	if s, ok := value.(string); ok && !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' }) {
		return `"` + jsonEscaper.Replace(s) + `"`, nil
	}
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return "", err
	}
	return escapeForYAML(strings.TrimSuffix(out.String(), "\n")), nil
}

// escapeForYAML escapes the characters that JSON allows raw and YAML does not: DEL, the C1 controls and the
// byte order mark.
func escapeForYAML(encoded string) string {
	forbidden := func(r rune) bool { return r >= 0x7f && r <= 0x9f || r == '\ufeff' }
	if !strings.ContainsFunc(encoded, forbidden) {
		return encoded
	}
	var out strings.Builder
	for _, r := range encoded {
		if forbidden(r) {
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

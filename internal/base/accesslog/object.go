package accesslog

import (
	"encoding/json"
	"strconv"
	"strings"
)

// eachMember calls take with the name and the raw value of each member of the JSON object that starts a text. It
// reports whether the object is whole.
//
// encoding/json would be several times slower, and rejects the \x22 that nginx writes without escape=json.
func eachMember(object string, take func(name, value string)) bool {
	rest, isObject := strings.CutPrefix(object, "{")
	if !isObject {
		return false
	}
	for {
		rest = skipSpace(rest)
		if !strings.HasPrefix(rest, `"`) {
			return strings.HasPrefix(rest, "}")
		}
		var name string
		name, rest, _ = cutQuoted(rest)
		afterColon, hasColon := strings.CutPrefix(rest, ":")
		if !hasColon {
			return false
		}
		var value string
		value, rest = cutValue(skipSpace(afterColon))
		if rest == "" {
			return false
		}
		take(name, value)
		rest = strings.TrimPrefix(rest, ",")
	}
}

// cutValue cuts a text at the comma or the bracket that follows its first JSON value. If there is none, rest is empty.
func cutValue(text string) (value, rest string) {
	depth := 0
	for rest = text; rest != ""; {
		switch rest[0] {
		case '"':
			_, rest, _ = cutQuoted(rest)
			continue
		case '{', '[':
			depth++
		case '}', ']', ',':
			if depth == 0 {
				return strings.TrimSpace(text[:len(text)-len(rest)]), rest
			}
			if rest[0] != ',' {
				depth--
			}
		}
		rest = rest[1:]
	}
	return "", ""
}

// textOf returns the text of a raw string or number, or of the first element of an array. It returns "" for null.
func textOf(value string) string {
	if elements, isArray := strings.CutPrefix(value, "["); isArray {
		value, _ = cutValue(skipSpace(elements))
	}
	if value == "null" {
		return ""
	}
	if len(value) < len(`""`) || value[0] != '"' {
		return plainNumber(value)
	}
	text := value[1 : len(value)-1]
	if !strings.Contains(text, `\`) {
		return text
	}
	var unescaped string
	if err := json.Unmarshal([]byte(value), &unescaped); err != nil {
		return text
	}
	return unescaped
}

// plainNumber rewrites a number that has an exponent or ends with ".0", and returns any other text as it is.
func plainNumber(text string) string {
	if !strings.ContainsAny(text, "eE") {
		return strings.TrimSuffix(text, ".0")
	}
	number, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return text
	}
	return strconv.FormatFloat(number, 'f', -1, 64)
}

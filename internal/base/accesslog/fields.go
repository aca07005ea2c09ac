package accesslog

import "strings"

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isLetter(c byte) bool { return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' }

func skipSpace(text string) string {
	for text != "" && (text[0] == ' ' || text[0] == '\t') {
		text = text[1:]
	}
	return text
}

// cutWord returns the text before the first space, and the text from the next word on.
func cutWord(text string) (word, rest string) {
	word, rest, _ = strings.Cut(text, " ")
	return word, skipSpace(rest)
}

// cutQuoted reads a field that starts with a quote, in which a backslash escapes the next byte. It leaves the escapes
// as they are. If the field is not closed, value is all that follows the quote.
func cutQuoted(text string) (value, rest string, closed bool) {
	for from := 1; ; {
		end := strings.IndexByte(text[from:], '"')
		if end < 0 {
			return text[1:], "", false
		}
		end += from
		backslashes := 0
		for text[end-1-backslashes] == '\\' {
			backslashes++
		}
		if backslashes%2 == 0 {
			return text[1:end], skipSpace(text[end+1:]), true
		}
		from = end + 1
	}
}

// parseNumber reads decimal digits. It takes no more than 13, so that a damaged size cannot overflow a sum.
func parseNumber(text string) (number int64, ok bool) {
	const maxDigits = 13
	if text == "" || len(text) > maxDigits {
		return 0, false
	}
	for i := range len(text) {
		if !isDigit(text[i]) {
			return 0, false
		}
		number = number*10 + int64(text[i]-'0')
	}
	return number, true
}

// parseSize reads a number of bytes, where a dash is 0.
func parseSize(text string) (size int64, ok bool) {
	if text == "-" {
		return 0, true
	}
	return parseNumber(text)
}

// optional returns a field's value, or "" for the dash that logs write in place of none.
func optional(field string) string {
	if field == "-" {
		return ""
	}
	return field
}

// optionalHost is optional for a host, where nginx's name for its default server also stands for none.
func optionalHost(field string) string {
	if field == "_" {
		return ""
	}
	return optional(field)
}

package accesslog

import "strings"

// skipContainer returns a line without the container's name that Docker Compose and Swarm put before it, as in
// "web-1  | ". The name may be in colour.
func skipContainer(line string) string {
	const endOfColour = "\x1b[0m"
	_, rest := cutWord(line)
	rest, found := strings.CutPrefix(rest, "|")
	if !found {
		return line
	}
	rest = skipSpace(strings.TrimPrefix(skipSpace(rest), endOfColour))
	if rest == "" {
		return line
	}
	return rest
}

// skipRuntimePrefix returns a text without the words that a container's runtime may put before it: the name from
// kubectl's --prefix, the time from --timestamps, and the stream and the tag of a CRI log file.
func skipRuntimePrefix(text string) string {
	if strings.HasPrefix(text, "[pod/") {
		_, text = cutWord(text)
	}
	first, rest := cutWord(text)
	if _, isTime := parseISO(first); !isTime {
		return text
	}
	return strings.TrimPrefix(strings.TrimPrefix(rest, "stdout F "), "stderr F ")
}

// Package secret reads passwords and tokens, so that they need not be written in documents or on command lines.
package secret

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Read returns the value of an environment variable if it is set, and otherwise the content of a file, without its
// byte order mark or final line ending. With neither a value nor a file name, it returns "".
func Read(variable, file string) (string, error) {
	if value := os.Getenv(variable); value != "" || file == "" {
		return value, nil
	}
	raw, err := os.ReadFile(file)
	if err != nil {
		return "", err
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), raw)
	if err != nil {
		return "", err
	}
	value := strings.TrimRight(string(text), "\r\n")
	if value == "" {
		return "", fmt.Errorf("%s is empty", file)
	}
	return value, nil
}

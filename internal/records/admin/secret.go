package admin

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Secret returns the value of an environment variable if it is set, and otherwise the content of a file, without its
// byte order mark or final line ending. With neither a value nor a file name, it returns "".
func Secret(variable, file string) (string, error) {
	if secret := os.Getenv(variable); secret != "" || file == "" {
		return secret, nil
	}
	raw, err := os.ReadFile(file)
	if err != nil {
		return "", err
	}
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), raw)
	if err != nil {
		return "", err
	}
	secret := strings.TrimRight(string(text), "\r\n")
	if secret == "" {
		return "", fmt.Errorf("%s is empty", file)
	}
	return secret, nil
}

package admin

import (
	"cmp"
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"strings"
)

// TokenFile and AddressFile are the files in a state folder that say how to reach its enforcer.
const (
	TokenFile   = "token"
	AddressFile = "address"
)

// TokenVariable is the environment variable that takes precedence over TokenFile.
const TokenVariable = "ESLA_TOKEN"

func readTrimmed(folder, name string) (string, error) {
	text, err := os.ReadFile(filepath.Join(folder, name))
	return strings.TrimSpace(string(text)), err
}

// Token returns the admin token from the environment or the state folder. If neither has one, it generates a token.
func Token(folder string) (string, error) {
	stored, err := readTrimmed(folder, TokenFile)
	if token := cmp.Or(os.Getenv(TokenVariable), stored); token != "" {
		return token, nil
	}
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return "", err
	}
	return rand.Text(), nil
}

// WriteAccess writes the enforcer's token and address to its state folder. A token that came from the environment is
// not written.
func WriteAccess(folder, token, address string) error {
	stored, _ := readTrimmed(folder, TokenFile) // The file may not exist yet.
	if stored != token && os.Getenv(TokenVariable) == "" {
		if err := os.WriteFile(filepath.Join(folder, TokenFile), []byte(token+"\n"), 0o600); err != nil {
			return err
		}
	}
	return os.WriteFile(filepath.Join(folder, AddressFile), []byte(address+"\n"), 0o644)
}

package secret

import (
	"os"
	"path/filepath"
	"testing"

	"example.com/esla/internal/testkit"
)

func TestASecretIsReadAsAnyEditorSavesIt(t *testing.T) {
	file := filepath.Join(t.TempDir(), "secret")
	for _, saved := range []string{"a b", "a b\n", "\ufeffa b\r\n", "\xff\xfea\x00 \x00b\x00\r\x00\n\x00"} {
		testkit.Check(t, os.WriteFile(file, []byte(saved), 0o600))
		if value, err := Read("ESLA_NO_SUCH_VARIABLE", file); value != "a b" || err != nil {
			t.Errorf("%q is read as %q, %v", saved, value, err)
		}
	}
}

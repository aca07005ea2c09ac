//go:build !linux

package safefile

import (
	"errors"
	"os"
)

func syncAll(*os.File) error { return errors.ErrUnsupported }

package safefile

import (
	"os"

	"golang.org/x/sys/unix"
)

// syncAll syncs the file system that a file is on.
func syncAll(file *os.File) error { return unix.Syncfs(int(file.Fd())) }

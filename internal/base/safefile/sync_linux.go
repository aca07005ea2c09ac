package safefile

import (
	"os"

	"golang.org/x/sys/unix"
)

// syncFileSystem syncs the file system that a file is on.
func syncFileSystem(file *os.File) error { return unix.Syncfs(int(file.Fd())) }

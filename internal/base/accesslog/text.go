package accesslog

import "io"

// Decode returns the text of a file that may be gzipped, and in UTF-8 or UTF-16.
func Decode(file io.Reader) (io.Reader, error) { return decode(file) }

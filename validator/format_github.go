package validator

import (
	"bufio"
	"fmt"
	"path/filepath"
	"strings"
)

// These escapes keep a user's text from ending a workflow command, or starting one.
var (
	githubMessage  = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	githubProperty = strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
)

// writeGitHub writes the workflow commands that GitHub Actions shows as annotations.
func writeGitHub(w *bufio.Writer, r *Report) error {
	for _, f := range r.Findings {
		file := githubProperty.Replace(filepath.ToSlash(f.At.File))
		message := githubMessage.Replace(f.fullText())
		fmt.Fprintf(w, "::%s file=%s,line=%d,col=%d,title=%s::%s\n",
			r.level(f), file, f.At.Line, f.At.Column, f.Rule, message)
	}
	return nil
}

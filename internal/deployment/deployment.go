// Package deployment loads the enforcer's configuration for the commands that run it. The user can name a folder of
// generated files or a site. A site is validated and generated first, so the enforcer reads only generated files.
package deployment

import (
	"bytes"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"example.com/esla/codegen"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/base/address"
	"example.com/esla/model"
	"example.com/esla/validator"
)

// Source loads a deployment from a folder, at start-up and on every reload. It is not safe for concurrent use.
type Source struct {
	// Folder is a site, or the output of esla generate.
	Folder string
	// State is the enforcer's state folder. A site's files are generated into its "generated" subfolder.
	State string

	// preloaded is the deployment that the next Load returns, or nil.
	preloaded *config.Deployment
}

// Site returns the folder's absolute path if the folder is a site, and "" otherwise.
func (s *Source) Site() string {
	if !model.IsSite(s.Folder) {
		return ""
	}
	path, _ := filepath.Abs(s.Folder) // if this fails, the statement command just asks for --site
	return path
}

// Preload reads the folder ahead of time, and keeps the deployment for the next Load. If the folder is a site, it also
// returns the validator's report, even when the site is invalid.
func (s *Source) Preload() (*config.Deployment, *validator.Report, error) {
	deployment, report, err := s.read()
	s.preloaded = deployment
	return deployment, report, err
}

// Load returns the folder's deployment. If the folder is an invalid site, the error's text is the validator's report.
func (s *Source) Load() (*config.Deployment, error) {
	if deployment := s.preloaded; deployment != nil {
		s.preloaded = nil
		return deployment, nil
	}
	deployment, report, err := s.read()
	if errors.Is(err, errInvalidSite) {
		var text bytes.Buffer
		writeErr := validator.Text(false).Write(&text, report)
		return nil, errors.Join(writeErr, errors.New(strings.TrimSpace(text.String())))
	}
	return deployment, err
}

var errInvalidSite = errors.New("the site is not valid")

func (s *Source) read() (*config.Deployment, *validator.Report, error) {
	if model.IsSite(s.Folder) {
		return s.generate()
	}
	if !config.IsGenerated(s.Folder) {
		return nil, nil, fmt.Errorf(
			"%s is neither a site, with farm.xml and layout.xml, nor the output of esla generate", s.Folder)
	}
	deployment, err := config.Load(s.Folder)
	return deployment, nil, err
}

// generate validates the site, writes its generated files to the state folder, and loads them.
func (s *Source) generate() (*config.Deployment, *validator.Report, error) {
	if err := os.MkdirAll(s.State, 0o750); err != nil {
		return nil, nil, err
	}
	generated := filepath.Join(s.State, "generated")
	outcome, err := codegen.Generate(codegen.Request{Site: s.Folder, At: time.Now(), Out: generated})
	if err != nil {
		return nil, nil, err
	}
	if outcome.Refused {
		return nil, outcome.Report, errInvalidSite
	}
	deployment, err := config.Load(generated)
	return deployment, outcome.Report, err
}

// ControlAddress returns the loopback address of a dispatcher's control port, or "" if there is no such dispatcher.
// The host is the dispatcher's name if that is a loopback address, and 127.0.0.1 otherwise.
func ControlAddress(deployment *config.Deployment, name string) string {
	host := "127.0.0.1"
	if address.IsLoopback(name) {
		host = name
	}
	for _, dispatcher := range deployment.Dispatchers {
		if dispatcher.Name == name {
			return net.JoinHostPort(host, strconv.Itoa(int(dispatcher.ControlPort)))
		}
	}
	return ""
}

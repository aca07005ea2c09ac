// Package deployment gives a running process its deployment, from generated files or from a site.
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

// Source is a folder of either kind. A site is generated into the state folder.
type Source struct {
	Folder, State string
	first         *config.Deployment
}

// Site gives the folder's whole path if it is a site, or "".
func (s *Source) Site() string {
	if !model.IsSite(s.Folder) {
		return ""
	}
	path, _ := filepath.Abs(s.Folder) // without it, a statement only asks for --site
	return path
}

// First gives what the next Load will, and the findings if it is a site.
func (s *Source) First() (_ *config.Deployment, findings *validator.Report, err error) {
	s.first, findings, err = s.read()
	return s.first, findings, err
}

// Load reads the folder. Its error has a site's findings.
func (s *Source) Load() (*config.Deployment, error) {
	if first := s.first; first != nil {
		s.first = nil
		return first, nil
	}
	deployment, findings, err := s.read()
	if errors.Is(err, errRefused) {
		var text bytes.Buffer
		err = errors.Join(validator.Text(false).Write(&text, findings), errors.New(strings.TrimSpace(text.String())))
	}
	return deployment, err
}

var errRefused = errors.New("the site is not valid")

func (s *Source) read() (*config.Deployment, *validator.Report, error) {
	if !model.IsSite(s.Folder) {
		if !config.IsGenerated(s.Folder) {
			return nil, nil, fmt.Errorf("%s is neither a site, with farm.xml and layout.xml, nor the output of esla generate", s.Folder)
		}
		deployment, err := config.Load(s.Folder)
		return deployment, nil, err
	}
	if err := os.MkdirAll(s.State, 0o750); err != nil {
		return nil, nil, err
	}
	generated := filepath.Join(s.State, "generated")
	outcome, err := codegen.Generate(codegen.Request{Site: s.Folder, At: time.Now(), Out: generated})
	if err != nil {
		return nil, nil, err
	}
	if outcome.Refused {
		return nil, outcome.Report, errRefused
	}
	deployment, err := config.Load(generated)
	return deployment, outcome.Report, err
}

// ControlAddress gives a dispatcher's control port on loopback: at its own address, if that is there.
func ControlAddress(deployment *config.Deployment, name string) string {
	for _, d := range deployment.Dispatchers {
		if port := strconv.Itoa(int(d.ControlPort)); d.Name == name && address.IsLoopback(name) {
			return net.JoinHostPort(name, port)
		} else if d.Name == name {
			return net.JoinHostPort("127.0.0.1", port)
		}
	}
	return ""
}

package deployment_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/deployment"
	"example.com/esla/internal/testkit"
	"example.com/esla/samples"
)

func starterSource(t *testing.T) *deployment.Source {
	t.Helper()
	source := &deployment.Source{Folder: t.TempDir(), State: t.TempDir()}
	testkit.Check(t, samples.Start(source.Folder))
	return source
}

func TestOnlyTheFirstLoadUsesThePreloadedDeployment(t *testing.T) {
	source := starterSource(t)
	preloaded, _, err := source.Preload()
	testkit.Check(t, err)
	testkit.Check(t, os.WriteFile(filepath.Join(source.Folder, "farm.xml"), []byte("<DOC>"), 0o644))

	if loaded, err := source.Load(); loaded != preloaded {
		t.Errorf("the first Load returned another deployment, with the error %v", err)
	}
	if _, err := source.Load(); err == nil || !strings.Contains(err.Error(), "farm.xml:1:") {
		t.Errorf("the second Load returned %v, want a finding in farm.xml", err)
	}
}

func TestGeneratedFilesLoadWithoutTheirSite(t *testing.T) {
	site := starterSource(t)
	_, err := site.Load()
	testkit.Check(t, err)

	generated := &deployment.Source{Folder: filepath.Join(site.State, "generated")}
	_, err = generated.Load()
	testkit.Check(t, err)
	if site.Site() != site.Folder || generated.Site() != "" {
		t.Errorf("Site returns %q for the site, and %q for its generated files", site.Site(), generated.Site())
	}
}

func TestAnyOtherFolderIsRejected(t *testing.T) {
	source := &deployment.Source{Folder: t.TempDir()}
	if _, err := source.Load(); err == nil || !strings.Contains(err.Error(), "neither a site") {
		t.Errorf("got %v", err)
	}
}

func TestControlAddressIsOnLoopback(t *testing.T) {
	loaded := &config.Deployment{Dispatchers: []config.Dispatcher{
		{ManagedDispatcher: config.ManagedDispatcher{Name: "127.0.2.1"}, ControlPort: 7001},
		{ManagedDispatcher: config.ManagedDispatcher{Name: "192.0.2.1"}, ControlPort: 7002},
	}}
	for name, want := range map[string]string{
		"127.0.2.1": "127.0.2.1:7001",
		"192.0.2.1": "127.0.0.1:7002",
		"127.0.2.9": "",
	} {
		if got := deployment.ControlAddress(loaded, name); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

package enforcer_test

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	ftp "goftp.io/server/v2"
	"goftp.io/server/v2/driver/file"

	"example.com/esla/codegen"
	"example.com/esla/enforcer/config"
	"example.com/esla/internal/testkit"
)

func TestTLSIsTerminatedOrPassedThrough(t *testing.T) {
	site := testkit.NewTLSSite(t, testkit.FreeAddresses(t, 3))
	deployment, err := config.Load(generateFrom(t, site.Folder, codegen.Enforcer))
	testkit.Check(t, err)
	start(t, deployment)
	site.CheckProxy(t)
}

func ftpServer(t *testing.T, folder string) string {
	driver, err := file.NewDriver(folder)
	testkit.Check(t, err)
	server, err := ftp.NewServer(&ftp.Options{
		Driver: driver,
		Auth:   &ftp.SimpleAuth{Name: "u", Password: "p"},
		Perm:   ftp.NewSimplePerm("u", "u"),
		Logger: &ftp.DiscardLogger{},
	})
	testkit.Check(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Check(t, err)
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { listener.Close() })
	return listener.Addr().String()
}

func TestCurlUsesFTPThroughThePortRange(t *testing.T) {
	if !testkit.InNetworkNamespace(t) { // the server's data ports are on every address
		return
	}
	folder := t.TempDir()
	local := filepath.Join(t.TempDir(), "local")
	content := strings.Repeat(rand.Text(), 4000)
	testkit.Check(t, os.WriteFile(local, []byte(content), 0o644))
	port := testkit.FreeAddress(t).Port()
	passivePorts := fmt.Sprintf("<PassivePorts>%d-%[1]d</PassivePorts>", port)
	address, r := runOne(t, ftpServer(t, folder), contract{kind: "FTPService", extra: passivePorts})
	url := "ftp://u:p@" + address + "/file"
	curl := func(args ...string) string {
		return testkit.Run(t, "curl", append([]string{"-sS", "--noproxy", "*", url}, args...)...)
	}
	curl("--upload-file", local)
	for mode, want := range map[string]string{
		"--epsv":         fmt.Sprintf("(|||%d|)", port),
		"--disable-epsv": fmt.Sprintf("(127,0,0,1,%d,%d)", port/256, port%256),
	} {
		testkit.Check(t, os.Remove(local))
		dialogue := curl(mode, "--verbose", "--output", local)
		if got, _ := os.ReadFile(local); string(got) != content || !strings.Contains(dialogue, want) {
			t.Errorf("with %s, %d bytes came, after\n%s", mode, len(got), dialogue)
		}
	}
	eventually(t, "the downloads counted as the service's", func() bool {
		return r.metric("sent_bytes_total") >= float64(2*len(content))
	})
	eventually(t, "the upload was counted", func() bool {
		return r.metric("transfer_bytes_total", `direction="in"`) >= float64(len(content))
	})
	output, err := exec.Command("curl", "-sS", "--noproxy", "*", "--ftp-port", "127.0.0.1", url).CombinedOutput()
	if err == nil {
		t.Errorf("active mode bypassed the dispatcher, and fetched %d bytes", len(output))
	}
}

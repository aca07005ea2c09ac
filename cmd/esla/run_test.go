//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"example.com/esla/internal/testkit"
)

func TestRunNeedsOnlyGeneratedFilesAndDrainsOnSIGTERM(t *testing.T) {
	finish := make(chan struct{})
	backend := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.(http.Flusher).Flush()
		select {
		case <-finish:
			fmt.Fprint(w, "whole")
		case <-r.Context().Done():
		}
	}))
	t.Cleanup(backend.Close)
	listen := testkit.FreeAddress(t)
	site := testkit.Folder(t, map[string]string{
		"farm.xml": `<DOC><Communications><AggregateBandwidth>1 MB/s</AggregateBandwidth>
			<NetworkDispatchers><ND><NdAddr>127.0.2.1</NdAddr></ND></NetworkDispatchers></Communications>
			<Pools><Pool Name="web"><Server Address="` + backend.Listener.Addr().String() + `"/></Pool></Pools></DOC>`,
		"layout.xml": `<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr><SLA>a.xml</SLA></ND></Communications></DOC>`,
		"a.xml": fmt.Sprintf(`{contract A}<HTTPService Name="web">{at 127.0.0.1 %d}
			<Event Value="Initial"><ResourceList/></Event></HTTPService>{end}`, listen.Port()),
	})
	generated := filepath.Join(t.TempDir(), "generated")
	testkit.Check(t, exec.Command("esla", "generate", site, "--out", generated).Run())
	testkit.Check(t, os.RemoveAll(site))

	command := exec.CommandContext(t.Context(), "esla", "run", generated, "--drain", "1m")
	stderr, err := command.StderrPipe()
	testkit.Check(t, err)
	testkit.Check(t, command.Start())
	log := bufio.NewScanner(stderr)
	expectLog := func(text string) {
		scanned := log.Scan()
		if !scanned || !strings.Contains(log.Text(), text) {
			t.Fatalf("the log has %q, want %q", log.Text(), text)
		}
	}
	expectLog("msg=ready")
	response, err := http.Get("http://" + listen.String())
	testkit.Check(t, err)
	defer response.Body.Close()
	testkit.Check(t, command.Process.Signal(syscall.SIGTERM))
	expectLog("msg=draining")
	close(finish)
	body, err := io.ReadAll(response.Body)
	if err != nil || string(body) != "whole" {
		t.Errorf("got %q, %v", body, err)
	}
	expectLog("drained=true")
	testkit.Check(t, command.Wait())
}

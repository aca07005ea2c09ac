package publish_test

import (
	"fmt"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"example.com/esla/internal/sales/publish"
	"example.com/esla/internal/testkit"
	"example.com/esla/model"
	"example.com/esla/validator"
)

func TestRacingPublishesNeverOversell(t *testing.T) {
	const publishers = 12
	const room = 3 // The farm's 1 MB/s has room for three contracts of 300 kB/s.
	site := testkit.Folder(t, map[string]string{
		"farm.xml": `<DOC><Communications><AggregateBandwidth>1 MB/s</AggregateBandwidth>
			<NetworkDispatchers><ND><NdAddr>127.0.2.1</NdAddr></ND></NetworkDispatchers></Communications></DOC>`,
		"layout.xml": `<DOC><Communications/></DOC>`,
	})
	var published atomic.Int32
	var group sync.WaitGroup
	for i := range publishers {
		// Every draft has the same file name, in a folder of its own.
		file := filepath.Join(t.TempDir(), "draft.xml")
		content := testkit.Expand(fmt.Sprintf(`{contract C%d}<HTTPService Name="web">{at 127.0.0.1 %d}
			<Event Value="Initial"><ResourceList>{bandwidth 300 kB/s}</ResourceList></Event>
			</HTTPService>{end}`, i, 8000+i))
		group.Go(func() {
			request := publish.Request{Site: site, File: file, Content: []byte(content), From: time.Now()}
			outcome, err := publish.Publish(request)
			if err != nil {
				t.Error(err)
				return
			}
			if outcome.Report.Valid() {
				published.Add(1)
			}
		})
	}
	group.Wait()
	loaded, err := model.LoadSite(site)
	testkit.Check(t, err)
	files, _ := filepath.Glob(filepath.Join(site, "*"))
	if published.Load() != room || len(loaded.Contracts) != room || len(files) != 2+room {
		t.Errorf("%d were published, and the site has %d contracts in %v; want %d",
			published.Load(), len(loaded.Contracts), files, room)
	}
	if !validator.Validate(loaded, time.Now()).Valid() {
		t.Error("the site is no longer valid")
	}
}

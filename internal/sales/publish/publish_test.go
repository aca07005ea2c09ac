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
	const rivals, room = 12, 3
	site := testkit.Folder(t, map[string]string{
		"farm.xml": `<DOC><Communications><AggregateBandwidth>1 MB/s</AggregateBandwidth>
			<NetworkDispatchers><ND><NdAddr>127.0.2.1</NdAddr></ND></NetworkDispatchers></Communications></DOC>`,
		"layout.xml": `<DOC><Communications/></DOC>`,
	})
	var won atomic.Int32
	var group sync.WaitGroup
	for i := range rivals {
		// All have one file name, in folders of their own.
		file := filepath.Join(t.TempDir(), "draft.xml")
		content := testkit.Expand(fmt.Sprintf(`{contract C%d}<HTTPService Name="web">{at 127.0.0.1 %d}
			<Event Value="Initial"><ResourceList>{bandwidth 300 kB/s}</ResourceList></Event></HTTPService>{end}`, i, 8000+i))
		group.Go(func() {
			outcome, err := publish.Publish(publish.Request{Site: site, File: file, Content: []byte(content), From: time.Now()})
			if err != nil {
				t.Error(err)
			} else if outcome.Report.Valid() {
				won.Add(1)
			}
		})
	}
	group.Wait()
	loaded, err := model.LoadSite(site)
	testkit.Check(t, err)
	files, _ := filepath.Glob(filepath.Join(site, "*"))
	if won.Load() != room || len(loaded.Contracts) != room || len(files) != 2+room || !validator.Validate(loaded, time.Now()).Valid() {
		t.Errorf("%d won, and the site has %d contracts in %v; want %d", won.Load(), len(loaded.Contracts), files, room)
	}
}

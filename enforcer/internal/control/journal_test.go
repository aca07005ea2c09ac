package control

import (
	"bytes"
	"crypto/rand"
	"encoding/hex"
	"slices"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"example.com/esla/internal/testkit"
)

func TestAJournalCarriesLargeEntriesAndFencesAWriterThatIsBehind(t *testing.T) {
	node, err := server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: -1, JetStream: true, StoreDir: t.TempDir(), NoSigs: true, NoLog: true,
	})
	testkit.Check(t, err)
	node.Start()
	defer node.WaitForShutdown()
	defer node.Shutdown()
	node.ReadyForConnections(time.Minute)
	link, err := Open(Settings{URLs: node.ClientURL()}, "test", discardLog)
	testkit.Check(t, err)
	defer link.Close()
	var read [][]byte
	join := func(after string) *Journal {
		journal, err := link.Join(t.Context(), NewLeaderLease("test"))
		testkit.Check(t, err)
		testkit.Check(t, journal.Read(t.Context(), after, func(entry []byte, _ string) error {
			read = append(read, entry)
			return nil
		}))
		return journal
	}
	noise := make([]byte, 2<<20)
	rand.Read(noise)
	old := join("")
	entries := [][]byte{[]byte("{}"), []byte(`{"noise":"` + hex.EncodeToString(noise) + `"}`)}
	first, err := old.Append(entries[0])
	testkit.Check(t, err)
	_, err = old.Append(entries[1])
	testkit.Check(t, err)
	_, err = join(first).Append(entries[0])
	testkit.Check(t, err)
	if !slices.EqualFunc(read, entries[1:], bytes.Equal) {
		t.Errorf("%d entries were read after the first", len(read))
	}
	if _, err := old.Append(entries[0]); err == nil {
		t.Error("a writer that was replaced has added an entry")
	}
}

package control

import (
	"log/slog"
	"path/filepath"
	"strings"
	"testing"

	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/testkit"
)

var discardLog = slog.New(slog.DiscardHandler)

// The settings are only checked: no socket is opened.
func TestOffLoopbackTheNetworkNeedsCredentials(t *testing.T) {
	cases := []Settings{{Listen: "0.0.0.0:4222"}, {Listen: ":4222"}, {URLs: "nats://127.0.0.1:1, nats.invalid"}}
	for _, s := range cases {
		var err error
		if s.URLs == "" {
			_, err = s.serverOptions(nil)
		} else {
			_, err = s.clientOptions(nil)
		}
		if err == nil || !strings.Contains(err.Error(), "needs credentials") {
			t.Errorf("%+v: got %v", s, err)
		}
	}
}

func TestOnlyADispatcherWithTheRightCredentialsCanConnect(t *testing.T) {
	pem := func(name string) (string, string) {
		file := filepath.Join(t.TempDir(), name)
		testkit.Certificate(t, file, "localhost")
		return file, file + ".key"
	}
	server, serverKey := pem("server")
	client, clientKey := pem("client")
	for name, c := range map[string]struct {
		manager, right Settings
		wrong          []Settings
	}{
		"token": {
			manager: Settings{Token: "sesame"},
			right:   Settings{Token: "sesame"},
			wrong:   []Settings{{}, {Token: "guess"}},
		},
		"tls": {
			manager: Settings{Token: "sesame", Certificate: server, Key: serverKey},
			right:   Settings{Token: "sesame", Authority: server},
			wrong:   []Settings{{Token: "sesame", Authority: client}},
		},
		"mutual tls": {
			manager: Settings{Certificate: server, Key: serverKey, Authority: client},
			right:   Settings{Certificate: client, Key: clientKey, Authority: server},
			wrong:   []Settings{{Authority: server}, {Certificate: server, Key: serverKey, Authority: server}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			free := testkit.FreeAddress(t)
			open := func(s Settings) *Link {
				link, err := Open(s, name, discardLog)
				testkit.Check(t, err)
				t.Cleanup(link.Close)
				return link
			}
			c.manager.Listen = free.String()
			countSamples := func(d wire.Delivery) wire.Receipt { return wire.Receipt{Received: int64(len(d.Samples))} }
			testkit.Check(t, open(c.manager).SubscribeManager(t.Context(), nil, nil, countSamples))
			url := strings.Replace(c.manager.Listen, "127.0.0.1", "localhost", 1)
			for _, wrong := range c.wrong {
				wrong.URLs = url
				link := open(wrong)
				testkit.Eventually(t, "the link reported a failure", func() bool { return link.Failure() != nil })
			}
			c.right.URLs = url
			link := open(c.right)
			testkit.Eventually(t, "a large delivery was received", func() bool {
				receipt, _ := link.Deliver(t.Context(), wire.Delivery{Samples: make([]wire.Sample, 1000)})
				return receipt.Received == 1000
			})
		})
	}
}

package control

import (
	"log/slog"
	"path/filepath"
	"strings"
	"testing"

	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/demo/traffic"
	"example.com/esla/internal/testkit"
)

var quiet = slog.New(slog.DiscardHandler)

// None of these gets as far as a socket.
func TestOffLoopbackTheNetworkNeedsCredentials(t *testing.T) {
	for _, s := range []Settings{{Listen: "0.0.0.0:4222"}, {Listen: ":4222"}, {URLs: "nats://127.0.0.1:1, nats.invalid"}} {
		var err error
		if s.URLs == "" {
			_, err = s.serverOptions(nil)
		} else {
			_, err = s.dial(nil, nil)
		}
		if err == nil || !strings.Contains(err.Error(), "needs credentials") {
			t.Errorf("%+v gives %v", s, err)
		}
	}
}

func TestOnlyADispatcherWithTheRightCredentialsIsHeard(t *testing.T) {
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
		"token": {Settings{Token: "sesame"}, Settings{Token: "sesame"}, []Settings{{}, {Token: "guess"}}},
		"tls":   {Settings{Token: "sesame", Certificate: server, Key: serverKey}, Settings{Token: "sesame", Authority: server}, []Settings{{Token: "sesame", Authority: client}}},
		"both ends": {
			Settings{Certificate: server, Key: serverKey, Authority: client}, Settings{Certificate: client, Key: clientKey, Authority: server},
			[]Settings{{Authority: server}, {Certificate: server, Key: serverKey, Authority: server}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			free, err := traffic.FreeAddresses(1)
			testkit.Check(t, err)
			open := func(s Settings) *Link {
				link, err := Open(s, name, quiet)
				testkit.Check(t, err)
				t.Cleanup(link.Close)
				return link
			}
			c.manager.Listen = free[0].String()
			testkit.Check(t, open(c.manager).SubscribeManager(t.Context(), nil, nil, func(d wire.Delivery) wire.Receipt { return wire.Receipt{Received: int64(len(d.Samples))} }))
			url := strings.Replace(c.manager.Listen, "127.0.0.1", "localhost", 1)
			for _, wrong := range c.wrong {
				wrong.URLs = url
				link := open(wrong)
				testkit.Eventually(t, "it said why it is not connected", func() bool { return link.Failure() != nil })
			}
			c.right.URLs = url
			link := open(c.right)
			testkit.Eventually(t, "a large delivery was heard", func() bool {
				receipt, _ := link.Deliver(t.Context(), wire.Delivery{Samples: make([]wire.Sample, 1000)})
				return receipt.Received == 1000
			})
		})
	}
}

package address_test

import (
	"fmt"
	"slices"
	"testing"

	"example.com/esla/internal/base/address"
)

func TestParseServer(t *testing.T) {
	for text, want := range map[string]string{
		"127.0.0.1:9000": "127.0.0.1:9000", "127.0.0.1": "127.0.0.1:80", "::1": "[::1]:80", "[::1]": "[::1]:80",
		"[::1]:81": "[::1]:81", "Web1.Farm.Example.": "web1.farm.example:80", "::ffff:127.0.0.1": "127.0.0.1:80",
		"127.0.0.300": "", "127.0.0.1:0": "", "http://web1": "", "web 1": "", "*": "", "": "", "../up": "",
	} {
		server, err := address.ParseServer(text)
		if (err != nil) != (want == "") || err == nil && server.For(80) != want {
			t.Errorf("%q: got %v, %v; want %q", text, server, err, want)
		}
	}
}

func TestParseHost(t *testing.T) {
	for text, want := range map[string]string{
		"WWW.Shop.Example": "www.shop.example", "*.shop.example": "*.shop.example",
		"bücher.example":  "xn--bcher-kva.example",
		"shop.example:80": "", "w*.shop.example": "", "*": "", "a..example": "", "shop.example;": "",
	} {
		if got, _ := address.ParseHost(text); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
	if got := address.RequestHost("WWW.Shop.Example.:8080"); got != "www.shop.example" {
		t.Errorf("the Host header reads as %q", got)
	}
}

func TestPatterns(t *testing.T) {
	for host, want := range map[string][]string{
		"a.shop.example": {"a.shop.example", "*.shop.example", "*.example", ""},
		"*.shop.example": {"*.shop.example", "*.example", ""},
		"":               {""},
	} {
		if got := slices.Collect(address.Patterns(host)); !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", host, got, want)
		}
	}
}

func TestCovering(t *testing.T) {
	for text, want := range map[string]string{
		"127.0.0.1": "[127.0.0.1 0.0.0.0 ::]", "0.0.0.0": "[0.0.0.0 ::]", "::1": "[::1 ::]", "*": "[::]",
	} {
		ip, err := address.ParseIP(text)
		if got := fmt.Sprint(address.Covering(ip)); err != nil || got != want {
			t.Errorf("%q: got %s, %v; want %s", text, got, err, want)
		}
	}
}

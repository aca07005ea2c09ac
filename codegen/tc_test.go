package codegen_test

import (
	"cmp"
	"errors"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/esla/internal/testkit"
)

func TestTheShapingScriptAppliesTwiceAndClassifiesTraffic(t *testing.T) {
	if !testkit.InNetworkNamespace(t) {
		return
	}
	// 1,448 bytes of payload fill a frame of 1,514, so 724 kB/s take 6,056 kbit/s.
	web := serviceXML("HTTPService", trickyName, "127.0.0.1 8001 5",
		"", "{bandwidth 724 kB/s}<MaximumBandwidth>1448 kB/s</MaximumBandwidth>")
	ftp := serviceXML("FTPService", "ftp", "::1 8002 900", "<PassivePorts>9001-9010</PassivePorts>", "")
	closed := serviceXML("AudioService", "closed", "0.0.0.0 8003 901", "", "<MaximumBandwidth>0</MaximumBandwidth>")
	site := writeSite(t, "", web+ftp+closed)
	out := generate(t, site, "tc", "device=lo")
	t.Chdir(t.TempDir())
	testkit.Run(t, dispatcherFile(out, 2, "tc.sh"), "lo")
	testkit.Run(t, dispatcherFile(out, 1, "tc.sh"))
	classes := func() string { // sorted, because the kernel lists classes in no fixed order
		return strings.Join(slices.Sorted(strings.Lines(testkit.Run(t, "tc", "class", "show", "dev", "lo"))), "")
	}
	once := classes()
	output := testkit.Run(t, dispatcherFile(out, 1, "tc.sh"))
	if output != "" || classes() != once {
		t.Errorf("the second run says %q, and gives\n%s", output, classes())
	}
	for _, want := range []string{`1:10 parent 1:1 prio 0 rate 6056Kbit ceil 12112Kbit`, `1:1 root rate 83646Kbit`, `1:11 parent 1:1 prio 1 rate \d+bit ceil 8481\dKbit`} {
		if !regexp.MustCompile(want).MatchString(once) {
			t.Errorf("no class is %s in\n%s", want, once)
		}
	}
	if files, _ := filepath.Glob("*"); files != nil {
		t.Errorf("a name was run as a command, and made %v", files)
	}

	for address, class := range map[string]string{
		"127.0.0.1:8001": "1:10", "[::1]:8002": "1:11", "[::1]:9001": "1:11", "[::1]:9005": "1:11", "[::1]:9010": "1:11", "[::1]:9000": "", "[::1]:9011": "",
	} {
		sentBytes := func() string {
			statistics := testkit.Run(t, "tc", "-s", "class", "show", "dev", "lo", "classid", cmp.Or(class, "1:11"))
			return regexp.MustCompile(`Sent \d+`).FindString(statistics)
		}
		before := sentBytes()
		listener, err := net.Listen("tcp", address)
		testkit.Check(t, err)
		conn, err := net.Dial("tcp", address)
		testkit.Check(t, errors.Join(err, listener.Close()))
		conn.Close()
		if (sentBytes() != before) != (class != "") {
			t.Errorf("the answer from %s is not in the class %q", address, class)
		}
	}
	// A maximum of 0 drops every packet, even the reset that would refuse a connection.
	if _, err := net.DialTimeout("tcp", "127.0.0.9:8003", 100*time.Millisecond); !os.IsTimeout(err) {
		t.Errorf("a maximum of 0 gives %v", err)
	}
}

package codegen_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/esla/codegen"
	"example.com/esla/internal/testkit"
)

// monday is at noon.
var monday = time.Date(2027, 1, 4, 12, 0, 0, 0, time.UTC)

// awkward has what is markup to one target or another. The file that it would
// make, if it were run, is looked for.
const awkward = "\"Q\"; }{ '$(touch pwned)' `touch pwned` %[src] {{ x }} ../../é 東京\n# \\"

func inXML(text string) string {
	return strings.NewReplacer(`"`, "&quot;", "\n", "&#10;", "{", "&#123;").Replace(text)
}

// service is one with a single level.
func service(kind, name, at, more, resources string) string {
	return fmt.Sprintf(`<%s Name="%s">{at %s}%s<Event Value="%s"><ResourceList>%s</ResourceList></Event></%[1]s>`,
		kind, inXML(name), at, more, inXML(awkward), resources)
}

// siteOf has a contract with an awkward name for each of some lists of services,
// on the first of two dispatchers, and a pool of some servers.
func siteOf(t testing.TB, servers string, contracts ...string) string {
	documents := map[string]string{}
	placed := ""
	for i, services := range contracts {
		file := fmt.Sprintf("%d $(x);.xml", i)
		// The names differ only in what cleaning takes out.
		documents[file] = strings.Replace(testkit.Expand("{contract NAME}"), "NAME", inXML(awkward)+strings.Repeat("!", i), 1) + services + "{end}"
		placed += "<SLA>" + file + "</SLA>"
	}
	if servers != "" {
		servers = `<Pools><Pool Name="` + inXML(awkward) + `" Throughput="1000">` + servers + "</Pool></Pools>"
	}
	documents["layout.xml"] = "<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr>" + placed + "</ND></Communications></DOC>"
	documents["farm.xml"] = `<DOC><Communications><AggregateBandwidth>10 MB/s</AggregateBandwidth><NetworkDispatchers>
		<ND><NdAddr>127.0.2.1</NdAddr></ND><ND><NdAddr>127.0.2.2</NdAddr></ND></NetworkDispatchers></Communications>` + servers + "</DOC>"
	return testkit.Folder(t, documents)
}

// generate gives the output folder.
func generate(t testing.TB, site, target string, settings ...string) string {
	t.Helper()
	out := t.TempDir()
	outcome, err := codegen.Generate(codegen.Request{Site: site, Out: out, At: monday, Targets: []string{target}, Settings: settings})
	testkit.Check(t, err)
	if outcome.Refused {
		t.Fatalf("the site is not valid: %+v", outcome.Report.Findings)
	}
	return out
}

func ofDispatcher(out string, n int, name string) string {
	return filepath.Join(out, "dispatchers", fmt.Sprint("127.0.2.", n), name)
}

func read(t testing.TB, file string) string {
	t.Helper()
	text, err := os.ReadFile(file)
	testkit.Check(t, err)
	return string(text)
}

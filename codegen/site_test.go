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

var mondayNoon = time.Date(2027, 1, 4, 12, 0, 0, 0, time.UTC)

// trickyName contains characters that are special to one target or another. If a shell ran it, it would
// create the file "pwned", which the tc test looks for.
const trickyName = "\"Q\"; }{ '$(touch pwned)' `touch pwned` %[src] {{ x }} ../../é 東京\n# \\"

func escapeXML(text string) string {
	return strings.NewReplacer(`"`, "&quot;", "\n", "&#10;", "{", "&#123;").Replace(text)
}

// serviceXML returns a service with one level. endpoint is "ADDRESS PORT [PRIORITY]".
func serviceXML(kind, name, endpoint, children, resources string) string {
	return fmt.Sprintf(`<%s Name="%s">{at %s}%s<Event Value="%s"><ResourceList>%s</ResourceList></Event></%[1]s>`,
		kind, escapeXML(name), endpoint, children, escapeXML(trickyName), resources)
}

// writeSite writes a site and returns its folder. Each of contracts is the XML of one contract's services.
// All the contracts have tricky names, and are on the first of two dispatchers. The site has a pool only if
// servers is not empty.
func writeSite(t testing.TB, servers string, contracts ...string) string {
	documents := map[string]string{}
	placed := ""
	for i, services := range contracts {
		file := fmt.Sprintf("%d $(x);.xml", i)
		// The names differ only in characters that an ID's slug leaves out.
		name := escapeXML(trickyName) + strings.Repeat("!", i)
		documents[file] = strings.Replace(testkit.Expand("{contract NAME}"), "NAME", name, 1) + services + "{end}"
		placed += "<SLA>" + file + "</SLA>"
	}
	if servers != "" {
		servers = `<Pools><Pool Name="` + escapeXML(trickyName) + `" Throughput="1000">` + servers + "</Pool></Pools>"
	}
	documents["layout.xml"] = "<DOC><Communications><ND><NdAddr>127.0.2.1</NdAddr>" + placed + "</ND></Communications></DOC>"
	documents["farm.xml"] = `<DOC><Communications><AggregateBandwidth>10 MB/s</AggregateBandwidth><NetworkDispatchers>
		<ND><NdAddr>127.0.2.1</NdAddr></ND><ND><NdAddr>127.0.2.2</NdAddr></ND></NetworkDispatchers></Communications>` + servers + "</DOC>"
	return testkit.Folder(t, documents)
}

// generate generates one target for a site, and returns the output folder.
func generate(t testing.TB, site, target string, settings ...string) string {
	t.Helper()
	out := t.TempDir()
	request := codegen.Request{Site: site, Out: out, At: mondayNoon, Targets: []string{target}, Settings: settings}
	outcome, err := codegen.Generate(request)
	testkit.Check(t, err)
	if outcome.Refused {
		t.Fatalf("the site is not valid: %+v", outcome.Report.Findings)
	}
	return out
}

func dispatcherFile(out string, n int, name string) string {
	return filepath.Join(out, "dispatchers", fmt.Sprint("127.0.2.", n), name)
}

func readFile(t testing.TB, file string) string {
	t.Helper()
	text, err := os.ReadFile(file)
	testkit.Check(t, err)
	return string(text)
}

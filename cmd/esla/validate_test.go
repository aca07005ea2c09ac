//go:build linux

package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"example.com/esla/internal/testkit"
	"example.com/esla/schema"
)

// randomContract returns a valid contract of about 8 kB with five services, in testkit's shorthand.
// Its term starts within three years, and never ends if i is even. One of its levels has random hours
// in one of eight time zones.
func randomContract(i int, random *rand.Rand) string {
	const reports = `<Report Recipient="desk@shop.example"><Interval>600</Interval></Report>` +
		`<Report Type="Emergency" Recipient="desk@shop.example"><Interval>600</Interval></Report>`
	zones := []string{
		"UTC", "Europe/London", "Europe/Berlin", "America/New_York",
		"America/Los_Angeles", "Asia/Kolkata", "Asia/Tokyo", "Australia/Sydney",
	}
	level := func(name, when string) string {
		return fmt.Sprintf(`<Event Value="%s">%s<ResourceList>{bandwidth %d}`+
			`<MaximumBandwidth>2 MB/s</MaximumBandwidth>{throughput %d}</ResourceList></Event>`,
			name, when, 1+random.IntN(1e6), 1+random.IntN(50))
	}
	start := time.Date(2027, 1, 1+random.IntN(3*365), 0, 0, 0, 0, time.UTC)
	end := start.AddDate(1+random.IntN(3), 0, -1).Format(time.DateOnly)
	if i%2 == 0 {
		end = "-"
	}
	text := fmt.Sprintf("{contract Contract%d %s %s}", i, start.Format(time.DateOnly), end)
	for n, element := range []string{"HTTPService", "HTTPService", "FTPService", "FTPService", "AudioService"} {
		text += fmt.Sprintf(`<%s Name="s%d">{at 127.1.%d.%d %d}`, element, n, i/250, i%250, 8000+n)
		text += reports + level("Initial", "")
		if n == 0 {
			from := fmt.Sprintf("%02d:%02d", 6+random.IntN(5), 5*random.IntN(12))
			to := fmt.Sprintf("%02d:%02d", 14+random.IntN(8), 5*random.IntN(12))
			zone := zones[random.IntN(len(zones))]
			text += level("Busy", fmt.Sprintf(`<When Days="Mon-Fri" From="%s" To="%s" TimeZone="%s"/>`, from, to, zone))
		}
		text += "</" + element + ">"
	}
	return text + "{end}"
}

// largeSite writes a site with n random contracts, on 20 dispatchers that each have a bandwidth limit.
// It returns the site's folder and the names of the contracts' files.
func largeSite(b *testing.B, n int) (folder string, contracts []string) {
	b.Helper()
	const dispatchers = 20
	random := rand.New(rand.NewPCG(1, uint64(n)))
	folder = b.TempDir()
	write := func(name, text string) {
		canonical := schema.Read(name, []byte(testkit.Expand(text)), nil).Canonical()
		testkit.Check(b, os.WriteFile(filepath.Join(folder, name), canonical, 0o644))
	}
	var placed [dispatchers]strings.Builder
	for i := range n {
		contracts = append(contracts, fmt.Sprintf("%d.xml", i))
		write(contracts[i], randomContract(i, random))
		fmt.Fprintf(&placed[i/2%dispatchers], "<SLA>%s</SLA>", contracts[i])
	}
	var farm, layout string
	for d := range placed {
		farm += fmt.Sprintf("<ND><NdAddr>127.0.2.%d</NdAddr><NdBandwidth>1 TB/s</NdBandwidth></ND>", d+1)
		layout += fmt.Sprintf("<ND><NdAddr>127.0.2.%d</NdAddr>%s</ND>", d+1, &placed[d])
	}
	write("farm.xml", `<DOC><Communications><AggregateBandwidth>10 TB/s</AggregateBandwidth>`+
		`<NetworkDispatchers>`+farm+`</NetworkDispatchers></Communications>`+
		`<Pools><Pool Name="p" Throughput="1e8"><Server Address="127.0.0.1"/></Pool></Pools></DOC>`)
	write("layout.xml", "<DOC><Communications>"+layout+"</Communications></DOC>")
	return folder, contracts
}

// measureCommand runs a program in a folder, and returns its elapsed time and its peak memory.
func measureCommand(b *testing.B, folder, program string, args ...string) (seconds, megabytes float64) {
	b.Helper()
	command := exec.Command(program, args...)
	command.Dir = folder
	start := time.Now()
	if output, err := command.CombinedOutput(); err != nil {
		b.Fatalf("%s: %v\n%.2000s", program, err, output)
	}
	elapsed := time.Since(start)
	kibibytes := command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
	return elapsed.Seconds(), float64(kibibytes) * 1024 / 1e6
}

// BenchmarkValidate times all of esla validate beside xmllint's schema check of
// the same contracts. It alternates between them, and runs each as a process.
func BenchmarkValidate(b *testing.B) {
	xmllint := testkit.Program(b, "xmllint")
	for _, n := range []int{5000, 50_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			folder, contracts := largeSite(b, n)
			testkit.Check(b, os.WriteFile(filepath.Join(folder, "contract.xsd"), schema.Contract.XSD(), 0o644))
			xmllintArgs := append([]string{"--noout", "--schema", "contract.xsd"}, contracts...)
			var eslaSeconds, xmllintSeconds, memory float64
			for b.Loop() {
				seconds, megabytes := measureCommand(b, folder, "esla", "validate", "--strict", "--at", "2027-01-01")
				eslaSeconds += seconds
				memory = max(memory, megabytes)
				seconds, _ = measureCommand(b, folder, xmllint, xmllintArgs...)
				xmllintSeconds += seconds
			}
			info, err := os.Stat(filepath.Join(folder, contracts[0]))
			testkit.Check(b, err)
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(info.Size()), "B/contract")
			b.ReportMetric(eslaSeconds/float64(b.N), "s")
			b.ReportMetric(eslaSeconds/xmllintSeconds, "x-xmllint")
			b.ReportMetric(memory, "MB-peak")
		})
	}
}

// BenchmarkGenerate times esla generate into an empty folder beside esla validate.
// It alternates between them, and runs each as a process.
func BenchmarkGenerate(b *testing.B) {
	folder, _ := largeSite(b, 5000)
	for target := range strings.FieldsSeq("enforcer haproxy nginx tc prometheus openslo inventory") {
		b.Run(target, func(b *testing.B) {
			var generating, validating float64
			for b.Loop() {
				seconds, _ := measureCommand(b, folder, "esla",
					"generate", ".", "--out", b.TempDir(), "--target", target, "--at", "2029-06-01")
				generating += seconds
				seconds, _ = measureCommand(b, folder, "esla", "validate", "--at", "2029-06-01")
				validating += seconds
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(generating/float64(b.N), "s")
			b.ReportMetric(generating/validating, "x-validate")
		})
	}
}

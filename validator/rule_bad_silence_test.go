package validator

import (
	"slices"
	"strings"
	"testing"
)

func TestSilencing(t *testing.T) {
	const (
		endDate = "<EndDate>2026-12-31</EndDate>"
		sample  = "<SampleInterval>7 s</SampleInterval>"
		expired = "expired-contract"
		uneven  = "uneven-samples"
	)
	ignore := func(names string) string { return "<!-- esla:ignore " + names + " -->" }
	// The contract has two warnings. check changes some of its text, and compares the rules that are then reported.
	check := func(name, old, replacement string, want ...string) {
		t.Run(name, func(t *testing.T) {
			files := baseSite(t)
			contract := strings.NewReplacer("2027-12-31", "2026-12-31", ">5 s<", ">7 s<").Replace(files["shop.xml"])
			files["shop.xml"] = strings.Replace(contract, old, replacement, 1)
			enterSite(t, files)
			var got []string
			for _, finding := range validatePaths(t, "site").Findings {
				got = append(got, finding.Rule)
			}
			if !slices.Equal(got, want) {
				t.Errorf("got %q, want %q", got, want)
			}
		})
	}
	check("no comment", "", "", expired, uneven)
	check("before the element", endDate, ignore(expired+" kept for the last invoice")+"\n"+endDate, uneven)
	check("at the end of its line", sample, sample+" "+ignore(uneven), expired)
	check("before an ancestor", "<ServicesSection>", ignore(uneven)+"\n<ServicesSection>", expired)
	check("several rules for the whole file", "<ESLA", ignore(expired+","+uneven)+"\n<ESLA")
	check("before another element", "<StartDate>", ignore(expired)+"\n<StartDate>", expired, uneven)
	check("another rule", endDate, ignore(uneven)+"\n"+endDate, expired, uneven)
	check("a misspelt rule", endDate, ignore("expired")+"\n"+endDate, "bad-silence", expired, uneven)
	check("an error", sample, ignore("sample-interval")+"\n<SampleInterval>1 h</SampleInterval>",
		expired, "bad-silence", "sample-interval")
}

func TestASilenceCoversOnlyItsOwnFile(t *testing.T) {
	files := readExample(t, "expired-contract").files
	files["layout.xml"] = "<!-- esla:ignore expired-contract -->\n" + files["layout.xml"]
	enterSite(t, files)
	if report := validatePaths(t, "site"); len(report.Findings) != 1 {
		t.Errorf("want the contract's warning, got:\n%s", written(t, report, "text"))
	}
}

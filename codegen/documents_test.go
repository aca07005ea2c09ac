package codegen_test

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"

	"example.com/esla/codegen"
	"example.com/esla/internal/testkit"
)

// object has those fields of OpenSLO v1's Service, SLI and SLO that esla writes, spelt as in the
// specification. Decoding fails on any other field.
type object struct {
	APIVersion string `yaml:"apiVersion"`
	Kind       string
	Metadata   struct {
		Name        string
		DisplayName string `yaml:"displayName"`
		Annotations map[string]string
	}
	Spec struct {
		Description, Service string
		IndicatorRef         string `yaml:"indicatorRef"`
		BudgetingMethod      string `yaml:"budgetingMethod"`
		Objectives           []struct {
			Op              string
			Target, Value   float64
			TimeSliceTarget float64 `yaml:"timeSliceTarget"`
			TimeSliceWindow string  `yaml:"timeSliceWindow"`
		}
		TimeWindow []struct {
			Duration  string
			IsRolling bool `yaml:"isRolling"`
			Calendar  *struct {
				StartTime string `yaml:"startTime"`
				TimeZone  string `yaml:"timeZone"`
			}
		} `yaml:"timeWindow"`
		RatioMetric *struct {
			Counter     bool
			Good, Total metric
			RawType     string `yaml:"rawType"`
			Raw         *metric
		} `yaml:"ratioMetric"`
		ThresholdMetric *metric `yaml:"thresholdMetric"`
	}
}

type metric struct {
	MetricSource struct {
		Type string
		Spec struct{ Query string }
	} `yaml:"metricSource"`
}

// query returns the PromQL expression for an indicator's value.
func (o object) query() string {
	ratio := o.Spec.RatioMetric
	if ratio != nil && ratio.Raw != nil {
		return ratio.Raw.MetricSource.Spec.Query
	}
	if ratio != nil {
		return ratio.Good.MetricSource.Spec.Query + "/" + ratio.Total.MetricSource.Spec.Query
	}
	return o.Spec.ThresholdMetric.MetricSource.Spec.Query
}

func readObjects(t *testing.T, out string) (objects []object) {
	files, _ := filepath.Glob(filepath.Join(out, "contracts", "*", "openslo.yaml"))
	for _, file := range files {
		decoder := yaml.NewDecoder(strings.NewReader(readFile(t, file)))
		decoder.KnownFields(true)
		for {
			var o object
			err := decoder.Decode(&o)
			if errors.Is(err, io.EOF) {
				break
			}
			testkit.Check(t, err)
			objects = append(objects, o)
		}
	}
	return objects
}

var (
	objectName = regexp.MustCompile(`^[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?$`)
	shorthand  = regexp.MustCompile(`^[1-9]\d*[mhdwMQY]$`)
)

func TestOpenSLODocumentsFollowTheSpecification(t *testing.T) {
	terms := "{bandwidth 1 MB/s}{throughput 5}<MaximumServiceTime>1</MaximumServiceTime>"
	first := serviceXML("HTTPService", trickyName, "127.0.0.1 80", "", terms)
	second := serviceXML("HTTPService", trickyName, "127.0.0.1 81", "", terms)
	site := writeSite(t, "", first, second)
	var objects []object
	for _, folder := range []string{site, "../samples/time-zones", "../samples/classes", "../samples/plans"} {
		objects = append(objects, readObjects(t, generate(t, folder, "openslo"))...)
	}
	known := map[string]bool{}
	seenValues := map[string]bool{}
	rules := "groups:\n- name: all\n  rules:\n"
	for _, o := range objects {
		id := o.Kind + " " + o.Metadata.Name
		if o.APIVersion != "openslo/v1" || !objectName.MatchString(o.Metadata.Name) || known[id] {
			t.Errorf("%s is misnamed or repeated", id)
		}
		known[id] = true
		if o.Kind == "SLI" {
			rule, _ := json.Marshal(map[string]string{"record": "r", "expr": o.query()})
			rules += "  - " + string(rule) + "\n"
			seenValues[o.Metadata.Annotations["esla/in-force"]] = true
		}
		if o.Kind != "SLO" {
			continue
		}
		window := o.Spec.TimeWindow[0]
		target := o.Spec.Objectives[0].Target
		referencesKnown := known["Service "+o.Spec.Service] && known["SLI "+o.Spec.IndicatorRef]
		windowValid := shorthand.MatchString(window.Duration) && window.IsRolling == (window.Calendar == nil)
		if !referencesKnown || len(o.Spec.TimeWindow) != 1 || !windowValid || target < 0 || target >= 1 {
			t.Errorf("the SLO is %+v", o)
		}
		objective := o.Spec.Objectives[0]
		seenValues[fmt.Sprintf("{%s %v %v}", objective.Op, objective.Target, objective.Value)] = true
		seenValues[window.Duration] = true
		if window.Calendar != nil {
			_, err := time.Parse(time.DateTime, window.Calendar.StartTime)
			testkit.Check(t, err)
			seenValues[window.Calendar.TimeZone] = true
		}
	}
	// A running interval of 100 s rounds up to 2m, and a month is written as 1M and not in days.
	for _, want := range []string{"2m", "5m", "1M", "Europe/London", "Mon-Fri 08:00-13:00 Europe/London", "{lte 0.999999999 0.5}", "{ 0.95 0}"} {
		if !seenValues[want] {
			t.Errorf("%q is not among %v", want, seenValues)
		}
	}
	file := filepath.Join(t.TempDir(), "rules")
	testkit.Check(t, os.WriteFile(file, []byte(rules), 0o644))
	testkit.Run(t, "promtool", "check", "rules", "--lint=none", file)
}

func TestTheInventoryKeepsTextAsText(t *testing.T) {
	web := serviceXML("HTTPService", "=1+1", "127.0.0.1 80", "", "")
	rotation := "<Frequency>daily</Frequency><Depth>7</Depth>"
	backup := serviceXML("BackupService", "a|b", "::1 81", rotation, "<Storage>3 GB</Storage>")
	out := generate(t, writeSite(t, "", web+backup), "inventory")
	rows, err := csv.NewReader(strings.NewReader(readFile(t, filepath.Join(out, "inventory.csv")))).ReadAll()
	testkit.Check(t, err)
	name := strings.Replace(trickyName, "\n", " ", 1)
	want := []string{name, "a|b", "", "", "127.0.2.1", "::1", "81", "tcp", "", "", "21000000000", "86400", "7"}
	if rows[1][1] != "'=1+1" || !slices.Equal(rows[2][:13], want) {
		t.Errorf("the rows are %q", rows)
	}
	plan := readFile(t, filepath.Join(out, "inventory.md"))
	if !strings.Contains(plan, `| a\|b |  | 21 GB | 24 h | 7 |`) {
		t.Errorf("the plan is\n%s", plan)
	}
}

func TestTheReferenceDescribesEveryField(t *testing.T) {
	for line := range strings.Lines(codegen.Reference()) {
		if strings.HasSuffix(line, "|  |\n") {
			t.Errorf("this field needs a comment in package view: %s", line)
		}
	}
}

func TestTheReferenceDescribesEveryTypeThatItLinksTo(t *testing.T) {
	reference := codegen.Reference()
	for _, link := range regexp.MustCompile(`\[(\w+)\]\(#`).FindAllStringSubmatch(reference, -1) {
		if !strings.Contains(reference, "\n### "+link[1]+"\n") {
			t.Errorf("%s is not described", link[1])
		}
	}
}

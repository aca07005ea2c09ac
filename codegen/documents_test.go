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

// object has the fields of OpenSLO v1's Service, SLI and SLO that are written, as
// its specification spells them. Any other is an error.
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
			Op            string
			Target, Value float64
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

// query gives an indicator's whole value.
func (o object) query() string {
	if ratio := o.Spec.RatioMetric; ratio != nil {
		return ratio.Good.MetricSource.Spec.Query + "/" + ratio.Total.MetricSource.Spec.Query
	}
	return o.Spec.ThresholdMetric.MetricSource.Spec.Query
}

func objectsIn(t *testing.T, out string) (objects []object) {
	files, _ := filepath.Glob(filepath.Join(out, "contracts", "*", "openslo.yaml"))
	for _, file := range files {
		decoder := yaml.NewDecoder(strings.NewReader(read(t, file)))
		for decoder.KnownFields(true); ; {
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
	site := siteOf(t, "", service("HTTPService", awkward, "127.0.0.1 80", "", terms), service("HTTPService", awkward, "127.0.0.1 81", "", terms))
	objects := slices.Concat(objectsIn(t, generate(t, site, "openslo")), objectsIn(t, generate(t, "../samples/time-zones", "openslo")),
		objectsIn(t, generate(t, "../samples/classes", "openslo")))
	known := map[string]bool{}
	windows := map[string]bool{}
	rules := "groups:\n- name: all\n  rules:\n"
	for _, o := range objects {
		if id := o.Kind + " " + o.Metadata.Name; o.APIVersion != "openslo/v1" || !objectName.MatchString(o.Metadata.Name) || known[id] {
			t.Errorf("%s is misnamed or repeated", id)
		}
		known[o.Kind+" "+o.Metadata.Name] = true
		if o.Kind == "SLI" {
			rule, _ := json.Marshal(map[string]string{"record": "r", "expr": o.query()})
			rules += "  - " + string(rule) + "\n"
			windows[o.Metadata.Annotations["esla/in-force"]] = true
		}
		if o.Kind != "SLO" {
			continue
		}
		window := o.Spec.TimeWindow[0]
		target := o.Spec.Objectives[0].Target
		if !known["Service "+o.Spec.Service] || !known["SLI "+o.Spec.IndicatorRef] || len(o.Spec.TimeWindow) != 1 ||
			!shorthand.MatchString(window.Duration) || window.IsRolling != (window.Calendar == nil) || target < 0 || target >= 1 {
			t.Errorf("the SLO is %+v", o)
		}
		windows[fmt.Sprint(o.Spec.Objectives[0])] = true
		windows[window.Duration] = true
		if window.Calendar != nil {
			_, err := time.Parse(time.DateTime, window.Calendar.StartTime)
			testkit.Check(t, err)
			windows[window.Calendar.TimeZone] = true
		}
	}
	// A running interval of 100 s rounds up, and a month is no number of days.
	for _, want := range []string{"2m", "5m", "1M", "Europe/London", "Mon-Fri 08:00-13:00 Europe/London", "{lte 0.999999999 0.5}", "{ 0.95 0}"} {
		if !windows[want] {
			t.Errorf("%q is not among %v", want, windows)
		}
	}
	file := filepath.Join(t.TempDir(), "rules")
	testkit.Check(t, os.WriteFile(file, []byte(rules), 0o644))
	testkit.Run(t, "promtool", "check", "rules", "--lint=none", file)
}

func TestTheInventoryKeepsTextAsText(t *testing.T) {
	out := generate(t, siteOf(t, "", service("HTTPService", "=1+1", "127.0.0.1 80", "", "")+
		service("BackupService", "a|b", "::1 81", "<Frequency>daily</Frequency><Depth>7</Depth>", "<Storage>3 GB</Storage>")), "inventory")
	rows, err := csv.NewReader(strings.NewReader(read(t, filepath.Join(out, "inventory.csv")))).ReadAll()
	testkit.Check(t, err)
	name := strings.Replace(awkward, "\n", " ", 1)
	if want := []string{name, "a|b", "", "", "127.0.2.1", "::1", "81", "tcp", "", "", "21000000000", "86400", "7"}; rows[1][1] != "'=1+1" || !slices.Equal(rows[2][:13], want) {
		t.Errorf("the rows are %q", rows)
	}
	if plan := read(t, filepath.Join(out, "inventory.md")); !strings.Contains(plan, `| a\|b |  | 21 GB | 24 h | 7 |`) {
		t.Errorf("the plan is\n%s", plan)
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

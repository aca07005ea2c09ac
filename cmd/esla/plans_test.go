package main

import (
	"encoding/json"
	"maps"
	"path/filepath"
	"testing"

	"example.com/esla/internal/testkit"
)

// In June each plan is past its threshold. In September it is on the threshold, or just short of the next.
func TestTheSamplePlansSettleToTheCent(t *testing.T) {
	t.Parallel()
	plans := filepath.Join(repository, "samples", "plans")
	state := t.TempDir()
	testkit.Run(t, "esla", "ingest", plans, "--state", state, "--at", "2026-10-01",
		filepath.Join(plans, "june.csv"), filepath.Join("testdata", "september.csv"))
	for month, want := range map[string]map[string]string{
		"2026-06": {
			"tiers": "900.00", "maintenance": "900.00", "scheduled": "900.00", "steps": "850.00", "pro-rata": "986.16",
			"error-rate": "900.00", "bad-minutes": "900.00", "transfer": "4670.00", "requests": "64.00",
			"percentile": "1300.00", "discount": "1145.77",
		},
		"2026-09": {
			"tiers": "900.00", "maintenance": "1000.00", "scheduled": "1000.00", "steps": "1000.00",
			"pro-rata": "1000.00", "error-rate": "1000.00", "bad-minutes": "1000.00", "transfer": "20.00",
			"requests": "50.00", "percentile": "100.00", "discount": "1145.77",
		},
	} {
		var statement struct {
			Contracts []struct{ Contract, Total string }
		}
		output := testkit.Run(t, "esla", "statement", "--state", state, "--month", month, "--at", "2026-10-01",
			"--format", "json")
		testkit.Check(t, json.Unmarshal([]byte(output), &statement))
		got := map[string]string{}
		for _, account := range statement.Contracts {
			got[account.Contract] = account.Total
		}
		if !maps.Equal(got, want) {
			t.Errorf("the totals for %s are\n%v\nwant\n%v", month, got, want)
		}
	}
}

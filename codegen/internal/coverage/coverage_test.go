package coverage

import (
	"slices"
	"testing"

	"example.com/esla/codegen/internal/view"
	"example.com/esla/enforcer/config"
)

func TestTheFirstMatchingRowDecidesAndNoClauseIsLeftOut(t *testing.T) {
	table, err := Parse("# A comment\nhosts if !http: approximates\nhosts: enforces\n")
	if err != nil {
		t.Fatal(err)
	}
	hosts := []string{"shop.example"}
	services := []*view.Service{
		{Name: "secure", Protocol: config.TLS, Hosts: hosts},
		{Name: "plain", Protocol: config.HTTP, Hosts: hosts, Objectives: []view.Objective{{Kind: config.Uptime}}},
	}
	var got []string
	for _, finding := range table.Judge(&view.Farm{Contracts: []*view.Contract{{Services: services}}}) {
		for _, service := range finding.Services {
			got = append(got, finding.Verdict+" "+finding.Clause+" "+service.Name)
		}
	}
	want := []string{"enforces hosts plain", "approximates hosts secure", "cannot uptime plain"}
	if !slices.Equal(got, want) {
		t.Errorf("the findings are %q, want %q", got, want)
	}
}

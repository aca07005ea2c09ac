package main

import (
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/ledger"
	"example.com/esla/internal/records/record"
	"example.com/esla/internal/testkit"
)

// marchState is the state folder that the manual's statements are made from.
const marchState = "state-march"

// writeMarchLedger writes the ledger of the month that the manual describes. samples/tutorial ran all through March
// 2027, and was sent 40 requests a second. Its backend was down for 25 minutes from 14:00 on 9 March, which kept the
// five-minute running interval of the throughput guarantee below its limit for half an hour.
func writeMarchLedger(t *testing.T, state string) {
	t.Helper()
	const (
		seconds       = 31 * 24 * 60 * 60
		secondsDown   = 25 * 60
		rate          = 40
		served        = rate * (seconds - secondsDown)
		replyBytes    = 20_000
		latencyMicros = 40_000
		sampleSeconds = 5
		million       = 1_000_000 // scores are kept in millionths
		samples       = million * seconds / sampleSeconds
		badSamples    = million * secondsDown / sampleSeconds
	)
	start := time.Date(2027, time.March, 1, 0, 0, 0, 0, time.UTC)
	end := start.AddDate(0, 1, 0)
	outage := time.Date(2027, time.March, 9, 14, 0, 0, 0, time.UTC)

	generated := t.TempDir()
	testkit.Run(t, "esla", "generate", filepath.Join(repository, "samples", "tutorial"), "--out", generated)
	deployment, err := config.Load(generated)
	testkit.Check(t, err)
	march, err := ledger.Create(state)
	testkit.Check(t, err)
	defer march.Close()
	terms, err := march.Revise(start, deployment.Agreements(), "")
	testkit.Check(t, err)

	// A month's statement adds up its days, so the sums can all be booked on the first.
	period := record.Period{Terms: terms[0].ID, Start: start.Unix(), Day: start.Unix()}
	bandwidth := config.Objective{Kind: config.BandwidthObjective, Level: "Initial"}
	throughput := config.Objective{Kind: config.ThroughputObjective, Level: "Initial"}
	batch := ledger.NewBatch(end)
	batch.Runs.Add("127.0.2.1", record.Run{Start: start, End: end})
	batch.Usage[period] = record.Usage{
		Wanted:   served * replyBytes,
		Sent:     served * replyBytes,
		Offered:  rate * seconds,
		Served:   served,
		Failed:   rate * secondsDown,
		Response: served * latencyMicros,
		Service:  served * latencyMicros,
	}
	batch.Scores[record.ScoreKey{Period: period, Objective: bandwidth}] = record.Score{Good: samples, Events: samples}
	batch.Scores[record.ScoreKey{Period: period, Objective: throughput}] = record.Score{
		Good:   samples - badSamples,
		Events: samples,
	}
	batch.Violations[1] = record.Violation{
		ID:        1,
		Terms:     terms[0].ID,
		Objective: throughput,
		Party:     record.Provider,
		Start:     outage,
		End:       outage.Add(30 * time.Minute),
		Target:    0.99,
		Load:      rate,
	}
	testkit.Check(t, march.Write(batch))
}

// The price is 25 + 20 × 4.50 + 50 × 0.80 = 155, and the credit is 5 + 20 × ½ = 15. The manual's text gives the same
// sums, which -update would not correct.
func TestManualStatementAddsUp(t *testing.T) {
	state := t.TempDir()
	writeMarchLedger(t, state)
	text := testkit.Run(t, "esla", "statement", "--state", state, "--month", "2027-03", "--at", "2027-04-01")
	if !regexp.MustCompile(`(?m)^Total +140\.00$`).MatchString(text) {
		t.Errorf("the total is not 140.00:\n%s", text)
	}
}

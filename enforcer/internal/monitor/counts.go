package monitor

import "time"

// Counts are a meter's, since its start.
type Counts struct {
	// Classes has an entry for each of the service's AllClasses.
	Classes []ClassCounts
	Tallies map[Objective]Tally
	Money   Money
	Sent    int64
	// LongestStall is 0 if no stream has ended.
	LongestStall time.Duration
}

// ClassCounts has the requests of each Fate, and the sum of the responses of those served.
type ClassCounts struct {
	Requests  [fates]int64
	Responses time.Duration
}

// Counts gives a copy of them.
func (m *Meter) Counts() Counts {
	m.mu.Lock()
	defer m.mu.Unlock()
	counts := Counts{Tallies: make(map[Objective]Tally, len(m.tallies)), Money: m.money, Sent: m.sent, LongestStall: m.longestStall}
	for objective, tally := range m.tallies {
		counts.Tallies[objective] = *tally
	}
	for _, c := range m.classes {
		counts.Classes = append(counts.Classes, c.ClassCounts)
	}
	return counts
}

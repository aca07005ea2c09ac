package statement

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"example.com/esla/internal/records/record"
	"example.com/esla/model/calendar"
)

// Chronic reports that one party keeps violating one service's terms, and proposes new terms.
type Chronic struct {
	Service string       `json:"service"`
	Party   record.Party `json:"party"`
	// Days is the number of days on which the party was in violation.
	Days      int        `json:"days"`
	Proposals []Proposal `json:"proposals"`
}

// Violations are chronic if they fall on at least minChronicDays days, and on at least one day in every
// chronicOneDayIn for which the service is billed.
const (
	minChronicDays  = 3
	chronicOneDayIn = 5
)

// findChronic returns a Chronic for each party whose violations of one service's terms are chronic.
func (b biller) findChronic(c *contract, versions []*version, zone calendar.Zone) []Chronic {
	latest := versions[len(versions)-1]
	billedDays := float64(latest.charged.End-versions[0].charged.Start) / (24 * 60 * 60)
	var found []Chronic
	for _, party := range []record.Party{record.Provider, record.Customer} {
		byLevel := violationsByLevel(versions, party)
		days := c.countViolationDays(byLevel, zone)
		if days < minChronicDays || float64(days) < billedDays/chronicOneDayIn {
			continue
		}
		proposals := b.propose(latest, party, byLevel)
		found = append(found, Chronic{Service: latest.Service, Party: party, Days: days, Proposals: proposals})
	}
	return found
}

// violationsByLevel returns a party's violations, keyed by the name of the level that each belongs to.
// A violation that names no level belongs to the level in force when it started.
func violationsByLevel(versions []*version, party record.Party) map[string][]record.Violation {
	byLevel := map[string][]record.Violation{}
	for _, v := range versions {
		for _, violation := range v.violations {
			if violation.Party == party {
				level := cmp.Or(violation.Level, v.levelAt(violation.Start))
				byLevel[level] = append(byLevel[level], violation)
			}
		}
	}
	return byLevel
}

// levelAt returns the name of the level that was in force at an instant, or "" if none is recorded.
func (v *version) levelAt(at time.Time) string {
	level := ""
	for _, change := range v.levelChanges {
		if !change.At.After(at) {
			level = change.Level
		}
	}
	return level
}

// countViolationDays returns the number of days in the period on which any of the violations falls.
func (c *contract) countViolationDays(byLevel map[string][]record.Violation, zone calendar.Zone) int {
	days := map[calendar.Date]bool{}
	for _, violations := range byLevel {
		for _, v := range violations {
			for day := calendar.DateOf(v.Start, zone); reaches(v, day.Start(zone)); day = day.Add(0, 1) {
				if !day.Before(c.first) && !c.last.Before(day) {
					days[day] = true
				}
			}
		}
	}
	return len(days)
}

// reaches reports whether a violation lasts beyond the start of a day, or starts exactly then.
func reaches(v record.Violation, dayStart time.Time) bool {
	return dayStart.Before(v.End) || dayStart.Equal(v.Start)
}

// propose returns new terms for each violated level that the service's latest version still has.
func (b biller) propose(latest *version, party record.Party, byLevel map[string][]record.Violation) []Proposal {
	proposals := []Proposal{}
	for _, level := range slices.Sorted(maps.Keys(byLevel)) {
		if latest.Index(level) == calendar.NoLevel {
			continue
		}
		if party == record.Provider {
			proposals = append(proposals, latest.proposeLowerBandwidth(level, byLevel[level])...)
			proposals = append(proposals, latest.proposeLowerThroughput(level, byLevel[level])...)
		} else {
			proposals = append(proposals, latest.proposeHigherThroughput(level, byLevel[level], b.capacity())...)
		}
	}
	return proposals
}

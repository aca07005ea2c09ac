package dispatcher

import (
	"time"

	"example.com/esla/enforcer/internal/wire"
	"example.com/esla/internal/records/record"
)

// sample returns what the dispatcher has counted since its last sample. The caller holds d.mu.
func (d *Dispatcher) sample(end time.Time) wire.Sample {
	// After a longer gap the process was frozen or its host asleep, and the gap must not count as running time.
	const longestGap = 10 * time.Second
	start := d.sampledUntil
	if end.Sub(start) > longestGap || end.Before(start) {
		start = end.Add(-time.Second)
	}
	d.sampledUntil = end

	sample := wire.Sample{
		Dispatcher: d.name,
		Run:        record.Run{Start: start.UTC(), End: end.UTC()},
		Readings:   d.sampleRetired(),
	}
	now := time.Now()
	for _, s := range d.services {
		if reading, ok := s.requests.Sample(now); ok {
			sample.Readings = append(sample.Readings, reading)
		}
	}
	for _, terms := range d.unserved {
		if level, running := terms.LevelAt(now, d.switched[terms.ServiceID]); running {
			reading := wire.Reading{ServiceID: terms.ServiceID, Level: level.Name, Unreachable: true}
			sample.Readings = append(sample.Readings, reading)
		}
	}
	return sample
}

// sampleRetired returns the readings of the retired services, and drops those that have finished.
func (d *Dispatcher) sampleRetired() (readings []wire.Reading) {
	var remaining []*Service
	for _, s := range d.retired {
		s.idleSamples++
		if s.requests.InProgress() > 0 {
			s.idleSamples = 0
		}
		// One idle sample is not enough: a request that has just been routed to the service may still begin.
		if s.idleSamples > 1 {
			s.requests.Close(time.Now())
		} else {
			remaining = append(remaining, s)
		}
		reading, _ := s.requests.Sample(time.Now())
		if reading.Usage != (record.Usage{}) || reading.Scores != nil {
			reading.Retired = true
			reading.Unreachable = false // Only the service's present pool says whether it is down.
			readings = append(readings, reading)
		}
	}
	d.retired = remaining
	return readings
}

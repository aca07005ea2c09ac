package statement

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"sync"
	"time"

	"example.com/esla/enforcer/config"
	"example.com/esla/internal/records/record"
	"example.com/esla/model"
	"example.com/esla/model/calendar"
	"example.com/esla/model/quantity"
	"example.com/esla/validator"
)

// Chronic says that one party keeps breaking one service's terms.
type Chronic struct {
	Service string       `json:"service"`
	Party   record.Party `json:"party"`
	// Days counts those on which it did.
	Days      int        `json:"days"`
	Proposals []Proposal `json:"proposals"`
}

// Proposal is a term of a level, as it might be agreed anew.
type Proposal struct {
	Level string `json:"level"`
	// Term is the name of its element in the contract.
	Term     string `json:"term"`
	Now      string `json:"now"`
	Proposed string `json:"proposed"`
	Why      string `json:"why"`
}

// findChronic takes violations on three days, and on a fifth of those of the period, to be so.
func (a *Account) findChronic(versions []*version, r Request, farm func() *farm) {
	latest := versions[len(versions)-1]
	period := latest.until.Sub(versions[0].from).Hours() / 24
	for _, party := range []record.Party{record.Provider, record.Customer} {
		days := map[calendar.Date]bool{}
		byLevel := map[string][]record.Violation{}
		for _, v := range versions {
			for _, violation := range v.violations {
				if violation.Party != party {
					continue
				}
				r.markDays(days, violation, a.Zone)
				level := cmp.Or(violation.Level, v.levelAt(violation.Start))
				byLevel[level] = append(byLevel[level], violation)
			}
		}
		if len(days) < 3 || float64(len(days)) < period/5 {
			continue
		}
		chronic := Chronic{latest.Service, party, len(days), []Proposal{}}
		for _, level := range slices.Sorted(maps.Keys(byLevel)) {
			if latest.Index(level) != calendar.NoLevel && party == record.Provider {
				chronic.Proposals = append(chronic.Proposals, latest.lower(level, byLevel[level])...)
			} else if latest.Index(level) != calendar.NoLevel {
				chronic.Proposals = append(chronic.Proposals, latest.raise(level, byLevel[level], farm())...)
			}
		}
		a.Chronic = append(a.Chronic, chronic)
	}
}

// markDays adds those of the period on which a violation falls.
func (r Request) markDays(days map[calendar.Date]bool, v record.Violation, zone calendar.Zone) {
	for day := calendar.DateOf(v.Start, zone); day.Start(zone).Before(v.End) || day.Start(zone).Equal(v.Start); day = day.Add(0, 1) {
		if !day.Before(r.First) && !r.Last.Before(day) {
			days[day] = true
		}
	}
}

func (v *version) levelAt(at time.Time) (level string) {
	for _, c := range v.changes {
		if !c.At.After(at) {
			level = c.Level
		}
	}
	return level
}

// median is of the violations for which there is a value.
func median(violations []record.Violation, value func(record.Violation) (float64, bool)) (float64, bool) {
	var values []float64
	for _, v := range violations {
		if one, has := value(v); has {
			values = append(values, one)
		}
	}
	slices.Sort(values)
	if len(values) == 0 {
		return 0, false
	}
	return values[len(values)/2], true
}

// twoFigures rounds to a figure that people would agree on.
func twoFigures(value float64, round func(float64) float64) float64 {
	if value <= 0 {
		return 0
	}
	step := math.Pow(10, math.Floor(math.Log10(value))-1)
	steps, _ := strconv.ParseFloat(strconv.FormatFloat(value/step, 'g', 9, 64), 64)
	return round(steps) * step
}

func throughput(perSecond float64) quantity.Throughput {
	return quantity.Throughput(math.Round(perSecond * float64(quantity.RequestPerSecond)))
}

// lower proposes what the provider did deliver. To guarantee less always fits the farm.
func (v *version) lower(level string, violations []record.Violation) (proposals []Proposal) {
	worst := func(kind string) (float64, bool) {
		return median(violations, func(v record.Violation) (float64, bool) { return v.Worst, v.Kind == kind })
	}
	if share, broken := worst(config.BandwidthObjective); broken {
		now := v.Levels[v.Index(level)].Guarantee
		inBits := v.Rates != nil && v.Rates.InBits
		proposed := int64(twoFigures(share*float64(now), math.Floor))
		proposals = append(proposals, Proposal{
			level, "GuaranteedBandwidth", validator.Bandwidth.Format(int64(now), inBits), validator.Bandwidth.Format(proposed, inBits), "that is what was delivered in a typical violation",
		})
	}
	now := v.Requests.Level(level).Guarantee
	why := "that is what was delivered in a typical violation"
	share, broken := worst(config.ThroughputObjective)
	rate := share * now.PerSecond()
	if !broken {
		const margin = 0.8
		rate, broken = median(violations, func(one record.Violation) (float64, bool) {
			return margin * one.Load, v.Promise(one.Objective).Excusable && one.Load > 0
		})
		why = "that is a fifth below the load at which answers were typically late or lost"
	}
	if proposed := throughput(twoFigures(rate, math.Floor)); broken && proposed < now {
		proposals = append(proposals, Proposal{level, "GuaranteedThroughput", now.String(), proposed.String(), why})
	}
	return proposals
}

// raise proposes what the customer did ask for, as far as the farm has room.
func (v *version) raise(level string, violations []record.Violation, farm *farm) (proposals []Proposal) {
	const why = "that is the load in a typical violation"
	load, _ := median(violations, func(v record.Violation) (float64, bool) { return v.Load, true })
	terms := v.Requests.Level(level)
	wanted := throughput(twoFigures(load, math.Ceil))
	if wanted > terms.Guarantee {
		proposal := Proposal{level, "GuaranteedThroughput", terms.Guarantee.String(), wanted.String(), why + ", and the farm can carry it"}
		if room, err := farm.room(v.ServiceID, level); err != nil {
			proposal.Why = why + ", but whether the farm can carry it is not known: " + err.Error()
		} else if room < wanted {
			proposal.Proposed = max(throughput(twoFigures(room.PerSecond(), math.Floor)), terms.Guarantee).String()
			proposal.Why = fmt.Sprintf("the load in a typical violation is %s, but the farm can carry no more than this", wanted)
		}
		proposals = append(proposals, proposal)
	}
	if terms.Maximum != nil && wanted > *terms.Maximum {
		proposals = append(proposals, Proposal{level, "MaximumThroughput", terms.Maximum.String(), wanted.String(), why})
	}
	return proposals
}

// farm is a site as it is now, or the reason why it cannot be had.
type farm struct {
	site   *model.Site
	limits []*validator.Limit
	from   time.Time
	err    error
}

// farmOf loads the site only if a proposal needs it.
func farmOf(folder string, from time.Time) func() *farm {
	return sync.OnceValue(func() *farm {
		f := &farm{from: from, err: errors.New("name the site with --site")}
		if folder != "" {
			f.site, f.err = model.LoadSite(folder)
		}
		if f.err == nil && !validator.Validate(f.site, from).RoomAside().Valid() {
			f.err = errors.New("the site has faults")
		} else if f.err == nil {
			f.limits = validator.Limits(f.site)
		}
		return f
	})
}

// room gives the most throughput that a level could be guaranteed, with all else as it is.
func (f *farm) room(id config.ServiceID, level string) (quantity.Throughput, error) {
	if f.err != nil {
		return 0, f.err
	}
	for contract, service := range f.site.Services() {
		i := slices.IndexFunc(service.Levels, func(l model.Level) bool { return l.Name.Value == level })
		if contract.Name.Value != id.Contract || service.Name.Value != id.Service || i < 0 {
			continue
		}
		for _, limit := range f.limits {
			if pool := f.site.Pool(contract, service); pool == nil || limit.Resource != validator.Throughput || limit.Name != pool.Name.Value {
				continue
			}
			room, counts := limit.Fit(f.from, service, i)
			if !counts { // as a service with no guarantee yet does not
				room, counts = limit.Room(f.from, contract.Term, service.Schedule[i].Windows)
				room.Most = int64(float64(room.Most) * float64(model.StandardWeight) / float64(service.Weight))
			}
			if counts {
				return quantity.Throughput(max(room.Most, 0)), nil
			}
		}
		return 0, errors.New("its pool does not state its throughput, or the level is never in force again")
	}
	return 0, errors.New("the site no longer has that level")
}
